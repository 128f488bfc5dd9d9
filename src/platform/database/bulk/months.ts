import { DAY, type Instant } from '../../../aviation/instant.js';
import { InputError } from '../../errors.js';

/** Each month is a partition, which takes a while to create and slows every list a little from then on. */
const MAX_MONTHS_IN_BATCH = 36;

/** The starts of the months, in UTC, in which these times lie. */
export function monthsOf(times: readonly Instant[]): Set<Instant> {
  const days = new Set<number>();
  for (const time of times) days.add(Math.floor(time / DAY));
  const dates = [...days].map((day) => new Date(day * DAY));
  return new Set(dates.map((date) => Date.UTC(date.getUTCFullYear(), date.getUTCMonth())));
}

/** For one request or reply. `field` names the list that the times are from. */
export function refuseTooManyMonths(times: readonly Instant[], field: string): void {
  const { size } = monthsOf(times);
  if (size <= MAX_MONTHS_IN_BATCH) return;
  throw new InputError(
    `${field} lie in ${size} different months, and the limit for one batch is ${MAX_MONTHS_IN_BATCH}. ` +
      'Nothing was stored. Check the dates, or send fewer months at a time.',
    field,
  );
}

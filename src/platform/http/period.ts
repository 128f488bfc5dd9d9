import type { Instant, Period } from '../../aviation/instant.js';
import { parseDateTime } from '../../aviation/time/date-time.js';
import { InputError } from '../errors.js';

/** Reads `from` and `to` of stored data: each a month, a day or an instant, in UTC. An end that is left out is open. */
export function periodOf({ from, to }: { from?: string; to?: string }): Period {
  const period = {
    from: from === undefined ? -Infinity : boundOf(from, 'from'),
    to: to === undefined ? Infinity : boundOf(to, 'to'),
  };
  if (period.from > period.to) throw new InputError('to must not be before from', 'to');
  return period;
}

/** A month or a day is included whole, so as `to` it stands for its end. */
function boundOf(text: string, field: 'from' | 'to'): Instant {
  const [isMonth, isDay] = [/^\d{4}-\d\d$/.test(text), /^\d{4}-\d\d-\d\d$/.test(text)];
  const parsed = parseDateTime(isMonth || isDay ? `${text}${isMonth ? '-01' : ''}T00:00` : text, 'UTC');
  if ('problem' in parsed) {
    throw new InputError(
      `${field} must be a month, a day or an instant, such as 2024-09, 2024-09-01 or 2024-09-01T12:00Z`,
      field,
    );
  }
  const date = new Date(parsed.instant);
  if (field === 'to' && isMonth) return date.setUTCMonth(date.getUTCMonth() + 1);
  return field === 'to' && isDay ? date.setUTCDate(date.getUTCDate() + 1) : parsed.instant;
}

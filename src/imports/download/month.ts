import { formatInstant, type Instant, type Period } from '../../aviation/instant.js';
import { InputError } from '../../platform/errors.js';

/** `YYYY-MM`, so that the order of text is that of time. */
export type Month = string;

const FIRST_BTS_MONTH = '1987-10';

export function monthAt(instant: Instant): Month {
  return formatInstant(instant).slice(0, 7);
}

export function addMonths(month: Month, count: number): Month {
  const [year = 0, number = 0] = month.split('-').map(Number);
  return monthAt(Date.UTC(year, number - 1 + count));
}

/** In UTC. */
export function periodOfMonth(month: Month): Period {
  return { from: Date.parse(month), to: Date.parse(addMonths(month, 1)) };
}

/** Both ends are included. */
export function monthsBetween(from: string, to: string): Month[] {
  for (const [field, text] of Object.entries({ from, to })) {
    if (!/^(?:19|20)\d\d-(?:0[1-9]|1[0-2])$/.test(text)) {
      throw new InputError(`${field} must be a month such as 2024-09`, field);
    }
  }
  if (from < FIRST_BTS_MONTH) throw new InputError(`from must be ${FIRST_BTS_MONTH} or later`, 'from');
  if (to < from) throw new InputError('to must not be before from', 'to');
  const months: Month[] = [];
  for (let month = from; month <= to; month = addMonths(month, 1)) months.push(month);
  return months;
}

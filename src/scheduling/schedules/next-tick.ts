import { CronTime } from 'cron';
import { InputError, messageOf } from '../../platform/errors.js';
import type { Schedule } from './schedule.entity.js';

/** Refuses an expression that is wrong, or that never comes due. */
export function nextTickAfter(instant: Date, { cron, timeZone }: Pick<Schedule, 'cron' | 'timeZone'>): Date {
  try {
    return new CronTime(cron, timeZone).getNextDateFrom(instant, timeZone).toJSDate();
  } catch (error) {
    const [cause] = messageOf(error).split('\n');
    throw new InputError(`cron must be an expression that comes due, such as "0 8 * * 1": ${cause}`, 'cron');
  }
}

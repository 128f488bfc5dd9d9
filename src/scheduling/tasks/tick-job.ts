import type { JobKind } from '../../platform/queue/job.js';
import type { ScheduleKey } from '../schedules/schedule.entity.js';

/** One time at which a schedule came due. */
export interface Tick extends ScheduleKey {
  dueAt: number;
}

export const TICK_JOB: JobKind<Tick> = { name: 'schedule-tick', retryLimit: 3, retryDelaySeconds: 10 };

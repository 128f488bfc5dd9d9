import { Injectable } from '@nestjs/common';
import type { Instant } from '../../aviation/instant.js';
import { ModelRepository } from '../../models/versions/model.repository.js';
import { AlertsService } from '../../platform/alerts/alerts.service.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ConflictError, InputError, NotFoundError } from '../../platform/errors.js';
import { ExperimentRepository } from '../../training/experiments/experiment.repository.js';
import { ExperimentService } from '../../training/experiments/experiment.service.js';
import { nextTickAfter } from './next-tick.js';
import type { ScheduleChanges } from './schedule-changes.dto.js';
import type { Schedule, ScheduleKey, Task } from './schedule.entity.js';
import { ScheduleRepository } from './schedule.repository.js';

const DEFAULT_CRON: Record<Task, string> = { retrain: '0 8 * * 1', drift: '0 7 * * *' };
const DRIFT_ONLY = ['windowDays', 'retrainOnDrift', 'coolDownHours'] as const;

export const nameOf = ({ experiment, task }: ScheduleKey) => `${experiment} ${task}`;
export const failureAlertOf = (key: ScheduleKey) => ({ kind: 'schedule_failed', subject: nameOf(key) });

const absent = ({ experiment, task }: ScheduleKey) =>
  new NotFoundError(`"${experiment}" has no ${task} schedule`, 'task');

/** Each experiment may have one schedule for retraining and one for drift checks. */
@Injectable()
export class SchedulesService {
  constructor(
    private readonly database: Database,
    private readonly experiments: ExperimentService,
    private readonly alerts: AlertsService,
    private readonly schedules: ScheduleRepository,
    private readonly experimentRepository: ExperimentRepository,
    private readonly models: ModelRepository,
    private readonly clock: Clock,
  ) {}

  async list({ limit = Infinity, offset = 0 } = {}): Promise<[Schedule[], number]> {
    const all = await this.schedules.all();
    return [
      all.slice(offset, offset + limit).map((schedule) => withNextRun(schedule, this.clock.now())),
      all.length,
    ];
  }

  async get(key: ScheduleKey): Promise<Schedule> {
    const schedule = await this.schedules.find(key);
    if (!schedule) throw absent(key);
    return withNextRun(schedule, this.clock.now());
  }

  /** Creates the schedule if there is none, unless `only` says which of the two is meant. Workers follow at once. */
  async change(key: ScheduleKey, changes: ScheduleChanges, only?: 'create' | 'update'): Promise<Schedule> {
    const misplaced = DRIFT_ONLY.find((field) => key.task !== 'drift' && changes[field] !== undefined);
    if (misplaced) throw new InputError(`${misplaced} belongs to a drift schedule`, misplaced);
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    return this.database.transaction(async (transaction) => {
      const schedules = this.schedules.in(transaction);
      const now = await schedules.lock();
      const existing = await schedules.find(key);
      if (existing && only === 'create')
        throw new ConflictError(
          `"${key.experiment}" has a ${key.task} schedule already. Change that one`,
          'task',
        );
      if (!existing && only === 'update') throw absent(key);
      if (!existing || (changes.enabled && !existing.enabled)) await this.refuseUnknown(key, transaction);
      await schedules.addIfAbsent(key, DEFAULT_CRON[key.task]);
      const before = (await schedules.find(key))!;
      const after = { ...before, ...given };
      const upcoming = nextTickAfter(now, after);
      // An overdue tick stays due, unless the cron expression or the time zone changes.
      const hasSameTimes = after.cron === before.cron && after.timeZone === before.timeZone;
      const nextRunAt = after.enabled ? ((hasSameTimes ? before.nextRunAt : null) ?? upcoming) : null;
      await schedules.update(key, { ...given, nextRunAt });
      await schedules.announceChange();
      return (await schedules.find(key))!;
    });
  }

  async remove(key: ScheduleKey): Promise<void> {
    await this.get(key);
    await this.database.transaction(async (transaction) => {
      const schedules = this.schedules.in(transaction);
      await schedules.lock();
      await schedules.remove(key);
      await schedules.announceChange();
      await this.alerts.resolve(failureAlertOf(key), transaction);
    });
  }

  /** An imported model has no experiment, and can still be checked for drift. */
  private async refuseUnknown({ experiment, task }: ScheduleKey, transaction: Transaction): Promise<void> {
    await this.experimentRepository.in(transaction).lock(experiment);
    if (task === 'drift' && (await this.models.in(transaction).find(experiment))) return;
    await this.experiments.get(experiment, transaction);
  }
}

/** The default schedules have no stored time until a worker has seen them. */
function withNextRun(schedule: Schedule, now: Instant): Schedule {
  if (schedule.enabled) schedule.nextRunAt ??= nextTickAfter(new Date(now), schedule);
  return schedule;
}

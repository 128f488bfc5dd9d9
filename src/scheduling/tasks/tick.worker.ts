import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { AlertsService } from '../../platform/alerts/alerts.service.js';
import { ProcessRole } from '../../platform/config/process-role.js';
import { Database } from '../../platform/database/database.js';
import { InputError, messageOf } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import type { Job } from '../../platform/queue/job.js';
import { QueueService } from '../../platform/queue/queue.service.js';
import { ScheduleRepository } from '../schedules/schedule.repository.js';
import { failureAlertOf } from '../schedules/schedules.service.js';
import { DownloadTaskService } from './download-task.service.js';
import { DriftTaskService } from './drift-task.service.js';
import { RetrainTaskService } from './retrain-task.service.js';
import { type Tick, TICK_JOB } from './tick-job.js';

const log = loggerFor('schedules');

/** An error may quote counts and dates that change while its cause stays. They must not make an alert look new. */
const withoutNumbers = (message: string) => message.replace(/\d+/g, '#');

/** Does what a tick calls for, and notes on the schedule how it went. */
@Injectable()
export class TickWorker implements OnApplicationBootstrap {
  constructor(
    private readonly database: Database,
    private readonly queue: QueueService,
    private readonly newMonths: DownloadTaskService,
    private readonly retrain: RetrainTaskService,
    private readonly drift: DriftTaskService,
    private readonly alerts: AlertsService,
    private readonly role: ProcessRole,
    private readonly schedules: ScheduleRepository,
  ) {}

  onApplicationBootstrap(): void {
    if (this.role.worker) this.queue.work(TICK_JOB, (job) => this.handle(job));
  }

  private async handle({ data: tick, signal, isLastAttempt }: Job<Tick>): Promise<void> {
    const schedule = await this.schedules.find(tick);
    // Skip a tick that is done already, or that a later one has replaced.
    if (!schedule?.enabled || schedule.lastRunAt?.getTime() !== tick.dueAt || schedule.lastOutcome) return;
    const problems: string[] = [];
    let outcome: string;
    let causes = problems;
    try {
      // What is stored is still worth working on when a publisher is down.
      if (schedule.download) problems.push(...(await this.newMonths.download(signal)));
      outcome = await this.perform(tick);
    } catch (error) {
      if (signal.aborted || !(isLastAttempt || error instanceof InputError)) throw error;
      outcome = `Failed: ${messageOf(error)}`;
      causes = [...problems, withoutNumbers(outcome)];
    }
    await this.record(tick, [...problems, outcome].join('. '), causes);
  }

  private async perform(tick: Tick): Promise<string> {
    // Read again, since a download can take long enough for someone to change it.
    const schedule = await this.schedules.find(tick);
    if (!schedule?.enabled) return 'Stopped: the schedule was turned off';
    return tick.task === 'drift' ? this.drift.perform(schedule, tick) : this.retrain.perform(schedule, tick);
  }

  private async record(tick: Tick, outcome: string, causes: string[]): Promise<void> {
    const { experiment, task, dueAt } = tick;
    log.info({ experiment, task }, outcome);
    const message = `The ${task} schedule of "${experiment}": ${outcome}`;
    const alert = failureAlertOf(tick);
    await this.database.transaction(async (transaction) => {
      const schedules = this.schedules.in(transaction);
      await schedules.lock();
      await schedules.setOutcome(tick, new Date(dueAt), outcome);
      // Nothing would ever resolve the alert of a schedule that was deleted meanwhile.
      if (!(await schedules.find(tick))) return;
      await (causes.length > 0
        ? this.alerts.raise({ ...alert, message, causes }, transaction)
        : this.alerts.resolve(alert, transaction));
    });
  }
}

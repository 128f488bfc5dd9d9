import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Alerts } from '../../platform/alerts/alerts.js';
import { Duties } from '../../platform/config/duties.js';
import { InputError, messageOf } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import type { Job } from '../../platform/queue/job.js';
import { Queue } from '../../platform/queue/queue.js';
import type { Schedule } from '../schedules/schedule.entity.js';
import { ScheduleRepository } from '../schedules/schedule.repository.js';
import { failureAlertOf } from '../schedules/schedules.js';
import { DriftTask } from './drift-task.js';
import { NewMonths } from './new-months.js';
import { RetrainTask } from './retrain-task.js';
import { type Tick, TICK_JOB } from './tick-job.js';

const log = loggerFor('schedules');

/** Does what a tick calls for, and notes on the schedule how it went. */
@Injectable()
export class TickWorker implements OnApplicationBootstrap {
  private readonly schedules: ScheduleRepository;

  constructor(
    source: DataSource,
    private readonly queue: Queue,
    private readonly newMonths: NewMonths,
    private readonly retrain: RetrainTask,
    private readonly drift: DriftTask,
    private readonly alerts: Alerts,
    private readonly duties: Duties,
  ) {
    this.schedules = new ScheduleRepository(source.manager);
  }

  onApplicationBootstrap(): void {
    if (this.duties.worker) this.queue.work(TICK_JOB, (job) => this.handle(job));
  }

  private async handle({ data: tick, signal, isLastAttempt }: Job<Tick>): Promise<void> {
    const schedule = await this.schedules.find(tick);
    // A later tick stands in for one that is still waiting.
    if (!schedule?.enabled || schedule.lastRunAt?.getTime() !== tick.dueAt || schedule.lastOutcome) return;
    const problems: string[] = [];
    let outcome: string | undefined;
    try {
      // What is stored is still worth working on when a publisher is down.
      if (schedule.download) problems.push(...(await this.newMonths.download(signal)));
      outcome = await this.perform(schedule, tick);
    } catch (error) {
      if (signal.aborted || !(isLastAttempt || error instanceof InputError)) throw error;
      problems.push(`Failed: ${messageOf(error)}`);
    }
    await this.record(tick, [...problems, ...(outcome ? [outcome] : [])].join('. '), problems.length > 0);
  }

  private perform(schedule: Schedule, tick: Tick): Promise<string> {
    return tick.task === 'drift' ? this.drift.perform(schedule, tick) : this.retrain.perform(schedule, tick);
  }

  private async record(tick: Tick, outcome: string, hasFailed: boolean): Promise<void> {
    const { experiment, task, dueAt } = tick;
    log.info({ experiment, task }, outcome);
    const message = `The ${task} schedule of "${experiment}": ${outcome}`;
    const alert = failureAlertOf(tick);
    await (hasFailed ? this.alerts.raise({ ...alert, message }) : this.alerts.resolve(alert));
    await this.schedules.setOutcome(tick, new Date(dueAt), outcome);
  }
}

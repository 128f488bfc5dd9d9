import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy, Optional } from '@nestjs/common';
import { Cron, CronExpression, SchedulerRegistry } from '@nestjs/schedule';
import { CronJob } from 'cron';
import { Mutex } from '../common/mutex.js';
import { ProcessRole } from '../platform/config/process-role.js';
import { Database } from '../platform/database/database.js';
import { NotificationsService } from '../platform/database/notifications.service.js';
import type { Transaction } from '../platform/database/transaction.js';
import { messageOf } from '../platform/errors.js';
import { loggerFor } from '../platform/logging/logger.js';
import { QueueService } from '../platform/queue/queue.service.js';
import { nextTickAfter } from './schedules/next-tick.js';
import type { Schedule } from './schedules/schedule.entity.js';
import { ScheduleRepository, SCHEDULES_TOPIC } from './schedules/schedule.repository.js';
import { TICK_JOB } from './tasks/tick-job.js';

const log = loggerFor('schedules');

type Timing = Pick<Schedule, 'cron' | 'timeZone'>;

/**
 * Keeps a cron job for each schedule. They fire on every worker; the first to lock the table moves the schedule's
 * next time past the present and queues the work. So a tick runs once, and many missed ones are made up once.
 */
@Injectable()
export class TickerService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly jobNames = new Set<string>();
  private readonly ticks = new Mutex();
  private isWaiting = false;
  private isStopped = false;

  constructor(
    private readonly database: Database,
    // A command has no scheduler, and never ticks.
    @Optional() private readonly registry: SchedulerRegistry,
    private readonly notifications: NotificationsService,
    private readonly queue: QueueService,
    private readonly role: ProcessRole,
    private readonly schedules: ScheduleRepository,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    if (!this.role.worker) return;
    await this.notifications.subscribe(SCHEDULES_TOPIC, () => this.tick());
    this.tick();
  }

  /** Catches what a cron job cannot: a tick that fell in an outage, and a clock that runs ahead of Postgres's. */
  @Cron(CronExpression.EVERY_10_SECONDS)
  sweep(): void {
    if (this.role.worker) this.tick();
  }

  async onModuleDestroy(): Promise<void> {
    this.isStopped = true;
    await this.ticks.waitForUnlock();
  }

  private tick(): void {
    if (this.isWaiting || this.isStopped) return;
    this.isWaiting = true;
    this.ticks
      .runExclusive(async () => {
        this.isWaiting = false;
        this.keepJobsFor(await this.database.transaction((transaction) => this.queueDue(transaction)));
      })
      .catch((error: unknown) => log.warn({ reason: messageOf(error) }, 'Cannot read the schedules'));
  }

  /** Answers with the schedules that are enabled. */
  private async queueDue(transaction: Transaction): Promise<Schedule[]> {
    const schedules = this.schedules.in(transaction);
    const now = await schedules.lock();
    const enabled = (await schedules.all()).filter((schedule) => schedule.enabled);
    for (const schedule of enabled) {
      const { experiment, task, nextRunAt: due } = schedule;
      if (due && due > now) continue;
      const taken = due && { lastRunAt: due, lastOutcome: null };
      await schedules.update(schedule, { nextRunAt: nextTickAfter(now, schedule), ...taken });
      if (due) await this.queue.send(TICK_JOB, { experiment, task, dueAt: due.getTime() }, { transaction });
    }
    return enabled;
  }

  private keepJobsFor(schedules: Timing[]): void {
    const wanted = new Map(schedules.map((timing) => [`${timing.cron} in ${timing.timeZone}`, timing]));
    for (const name of this.jobNames) {
      if (!wanted.delete(name) && this.jobNames.delete(name)) this.registry.deleteCronJob(name);
    }
    for (const [name, { cron, timeZone }] of wanted) {
      const job = CronJob.from({ cronTime: cron, timeZone, onTick: () => this.tick(), start: true });
      this.registry.addCronJob(name, job);
      this.jobNames.add(name);
    }
  }
}

import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database } from '../database/database.js';
import { NotificationsService } from '../database/notifications.service.js';
import { type Heartbeat, startHeartbeat } from '../heartbeat.js';
import { loggerFor } from '../logging/logger.js';
import type { JobHandler, JobKind, JobState } from './job.js';
import { JobRepository, type SendOptions } from './job.repository.js';
import { HEARTBEAT_MS, Worker } from './worker.js';

const JOB_SENT = 'job-sent';
/** After an outage, living workers get this many heartbeats to renew their claims. */
const GRACE_BEATS = 3;
const log = loggerFor('queue');

/** Background jobs that any process may send and any worker may take. Each runs at least once. */
@Injectable()
export class QueueService implements OnModuleDestroy {
  private readonly workers = new Set<Pick<Worker<object>, 'kind' | 'wake' | 'stop'>>();
  private upkeep?: Heartbeat;
  private beatsSinceOutage = 0;
  private isStopping = false;

  constructor(
    private readonly database: Database,
    private readonly notifications: NotificationsService,
    private readonly jobs: JobRepository,
  ) {}

  /** Resolves with the job's id, or with null when `options.id` was sent before. */
  async send<Data extends object>(kind: JobKind<Data>, data: Data, options: SendOptions = {}) {
    const id = await this.jobs.add(kind, data, options);
    await this.database.transaction((transaction) => transaction.notify(JOB_SENT, kind.name), {
      within: options.transaction,
    });
    return id;
  }

  /**
   * Takes jobs of this kind, one at a time, until shutdown or until the returned function is called.
   * Call it again for more at once. Whether this process should work is for the caller to check in `ProcessRole`.
   */
  work<Data extends object>(kind: JobKind<Data>, handler: JobHandler<Data>): () => Promise<void> {
    if (this.isStopping) return () => Promise.resolve();
    const worker = new Worker(this.jobs, kind, handler);
    this.workers.add(worker);
    this.upkeep ??= this.startUpkeep();
    return () => worker.stop().finally(() => this.workers.delete(worker));
  }

  /** A waiting job never starts, and an active one gets its signal within a heartbeat. */
  cancel(kind: JobKind<object>, id: string): Promise<void> {
    return this.jobs.cancel(kind, id);
  }

  /** Cancels a job unless a living worker holds it. True if the job has ended, in this way or another. */
  async withdraw(kind: JobKind<object>, id: string): Promise<boolean> {
    await this.jobs.cancelUnlessHeld(kind, id);
    const state = await this.jobs.stateOf(kind, id);
    return state !== 'waiting' && state !== 'active';
  }

  /** Undefined for a job that was never sent, or ended more than a week ago. */
  stateOf(kind: JobKind<object>, id: string): Promise<JobState | undefined> {
    return this.jobs.stateOf(kind, id);
  }

  /** Interrupts the jobs in hand and takes no more. Jobs can still be sent. */
  async stopWorking(): Promise<void> {
    this.isStopping = true;
    await Promise.all([this.upkeep?.stop(), ...[...this.workers].map((worker) => worker.stop())]);
  }

  async onModuleDestroy(): Promise<void> {
    await this.stopWorking();
  }

  onApplicationShutdown(): Promise<void> {
    return this.jobs.close();
  }

  private startUpkeep(): Heartbeat {
    const wake = (name: string | undefined) => {
      for (const worker of this.workers) if (name === undefined || worker.kind.name === name) worker.wake();
    };
    // Without notifications, workers still poll.
    this.notifications.subscribe(JOB_SENT, wake).catch(() => undefined);
    return startHeartbeat(HEARTBEAT_MS, log, async () => {
      const beats = this.beatsSinceOutage;
      this.beatsSinceOutage = 0;
      await (beats < GRACE_BEATS ? this.jobs.ping() : this.jobs.maintain());
      this.beatsSinceOutage = beats + 1;
    });
  }
}

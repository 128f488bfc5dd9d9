import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../errors.js';
import { startHeartbeat } from '../heartbeat.js';
import { loggerFor } from '../logging/logger.js';
import type { JobHandler, JobKind } from './job.js';
import type { ClaimedJob, JobRepository } from './job.repository.js';

export const HEARTBEAT_MS = 2000;
const POLL_MS = 2000;
const SETTLE_RETRY_MS = 1000;
const log = loggerFor('queue');

/** Works on one job of a kind at a time. */
export class Worker<Data extends object> {
  private isStopping = false;
  private idleWait = new AbortController();
  private attempt?: AbortController;
  private readonly ended = Promise.resolve().then(() => this.run());

  constructor(
    private readonly jobs: JobRepository,
    readonly kind: JobKind<Data>,
    private readonly handler: JobHandler<Data>,
  ) {}

  wake(): void {
    this.idleWait.abort();
  }

  stop(): Promise<void> {
    this.isStopping = true;
    this.attempt?.abort(new Error('The worker is shutting down'));
    this.wake();
    return this.ended;
  }

  private async run(): Promise<void> {
    while (!this.isStopping) {
      this.idleWait = new AbortController();
      const job = await this.jobs.claim(this.kind).catch((error: unknown) => {
        log.warn({ kind: this.kind.name, reason: messageOf(error) }, 'Cannot take jobs');
      });
      if (job) await this.perform(job);
      else await sleep(POLL_MS, undefined, { signal: this.idleWait.signal }).catch(() => undefined);
    }
  }

  private async perform(job: ClaimedJob<Data>): Promise<void> {
    if (this.isStopping) return this.settle(() => this.jobs.handBack(job));
    const attempt = (this.attempt = new AbortController());
    const heartbeat = startHeartbeat(HEARTBEAT_MS, log, async () => {
      if (!(await this.jobs.renew(job))) attempt.abort(new Error('The job was cancelled or taken over'));
    });
    const { id, data, retryCount, retryLimit } = job;
    const isLastAttempt = retryCount >= retryLimit;
    let record = () => this.jobs.complete(job);
    try {
      await this.handler({ id, data, attempt: retryCount + 1, isLastAttempt, signal: attempt.signal });
    } catch (error) {
      const reason = messageOf(error);
      if (!attempt.signal.aborted) log.warn({ kind: job.name, id, isLastAttempt, reason }, 'Job failed');
      record = this.isStopping ? () => this.jobs.handBack(job) : () => this.jobs.fail(job, reason);
    }
    await heartbeat.stop();
    this.attempt = undefined;
    await this.settle(record);
  }

  /** Waits out an outage, so that finished work is not done again. */
  private async settle(record: () => Promise<void>): Promise<void> {
    for (;;) {
      try {
        return await record();
      } catch (error) {
        log.warn({ kind: this.kind.name, reason: messageOf(error) }, 'Cannot record the end of a job');
        if (this.isStopping) return;
        await sleep(SETTLE_RETRY_MS);
      }
    }
  }
}

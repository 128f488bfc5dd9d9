import { Injectable } from '@nestjs/common';
import { ProcessRole } from './config/process-role.js';
import { messageOf } from './errors.js';
import { loggerFor } from './logging/logger.js';

const log = loggerFor('background');

/** Runs the work of `@Interval` and `@Cron` methods, which by themselves fire in every role, overlap and outlive shutdown. */
@Injectable()
export class BackgroundService {
  private readonly running = new Map<string, Promise<unknown>>();
  private readonly stopper = new AbortController();
  /** Lets slow work end early at shutdown. */
  readonly stopping = this.stopper.signal;

  constructor(private readonly role: ProcessRole) {}

  /** Skips the work in another role, or while the last call for `task` still runs. A failure is logged as "Cannot `task`". */
  run(role: 'api' | 'worker' | 'any', task: string, work: () => Promise<unknown>): void {
    if ((role !== 'any' && !this.role[role]) || this.running.has(task) || this.stopping.aborted) return;
    const ended = Promise.resolve()
      .then(work)
      .catch((error: unknown) => log.warn({ reason: messageOf(error) }, `Cannot ${task}`))
      .finally(() => this.running.delete(task));
    this.running.set(task, ended);
  }

  /** Starts no more work, and waits for what is running. */
  async stop(): Promise<void> {
    this.stopper.abort();
    await Promise.all(this.running.values());
  }
}

import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import type { Job } from '../../platform/queue/job.js';
import { QueueService } from '../../platform/queue/queue.service.js';
import { FIT_JOB, type FitJob } from '../runs/jobs.js';
import { RunRepository } from '../runs/run.repository.js';
import { whileWanted } from './run-supervisor.service.js';
import { TrainingProcess } from './training-process.js';

/** How long the training process, with its copy of the matrix, is kept for a next fit. */
const IDLE_MS = 1000;

/** Takes fits of other workers' searches from the queue. */
@Injectable()
export class FitWorker {
  private readonly id = randomUUID();
  private process?: TrainingProcess;
  private idle?: NodeJS.Timeout;
  private stopTaking?: () => Promise<void>;

  constructor(
    private readonly database: Database,
    private readonly queue: QueueService,
    private readonly runs: RunRepository,
  ) {}

  start(): void {
    this.stopTaking = this.queue.work(FIT_JOB, (job) => this.fit(job));
  }

  /** A fit that is under way goes back to the queue. */
  async stop(): Promise<void> {
    await this.stopTaking?.();
    clearTimeout(this.idle);
    this.process?.kill();
  }

  private async fit({ data, signal }: Job<FitJob>): Promise<void> {
    // The jobs of a run that was cancelled, or whose worker died, stay in the queue until they are dropped here.
    const isWanted = () => this.runs.isRunning(data.lease);
    if (!(await isWanted())) return;
    clearTimeout(this.idle);
    if (!this.process?.isAlive) this.process = new TrainingProcess(this.database.url);
    const { process } = this;
    const failure = await whileWanted(isWanted, [signal], (stop) =>
      process.perform({ kind: 'fit', job: data, worker: this.id }, stop),
    );
    this.idle = setTimeout(() => process.kill(), IDLE_MS);
    if (failure && (await isWanted())) throw new Error(failure.message);
  }
}

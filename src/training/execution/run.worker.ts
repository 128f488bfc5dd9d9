import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { BackgroundService } from '../../platform/background.service.js';
import { ProcessRole } from '../../platform/config/process-role.js';
import { loggerFor } from '../../platform/logging/logger.js';
import { QueueService } from '../../platform/queue/queue.service.js';
import { MlflowService } from '../mlflow/mlflow.service.js';
import { RUN_JOB } from '../runs/jobs.js';
import { RunRepository } from '../runs/run.repository.js';
import { TrainingSettings } from '../training.settings.js';
import { FitWorker } from './fit.worker.js';
import { RunRecoveryService } from './run-recovery.service.js';
import { RunSupervisorService } from './run-supervisor.service.js';

const SWEEPS_PER_TAKEOVER = 4;
const SWEEP_CHECK_MS = 250;
const log = loggerFor('training');

/** Takes queued runs. It takes fits of other workers' searches only between runs, to train one thing at a time. */
@Injectable()
export class RunWorker implements OnApplicationBootstrap, OnModuleDestroy {
  private lastSweepEndedMs = performance.now();
  private reachedDatabase = true;

  constructor(
    private readonly queue: QueueService,
    private readonly role: ProcessRole,
    private readonly supervisor: RunSupervisorService,
    private readonly fits: FitWorker,
    private readonly recovery: RunRecoveryService,
    private readonly mirror: MlflowService,
    private readonly settings: TrainingSettings,
    private readonly runs: RunRepository,
    private readonly background: BackgroundService,
  ) {}

  onApplicationBootstrap(): void {
    if (!this.role.worker) return;
    this.fits.start();
    this.queue.work(RUN_JOB, async ({ data, signal }) => {
      await this.fits.stop();
      await this.run(data.runId, signal).finally(() => this.fits.start());
    });
  }

  /** The pause between sweeps follows a setting, which a decorator cannot read. */
  @Interval(SWEEP_CHECK_MS)
  sweepWhenDue(): void {
    const pauseMs = (1000 * this.settings.takeoverSeconds) / SWEEPS_PER_TAKEOVER;
    if (performance.now() - this.lastSweepEndedMs < pauseMs) return;
    this.background.run('worker', 'recover abandoned runs', () =>
      this.sweep().finally(() => (this.lastSweepEndedMs = performance.now())),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.fits.stop();
  }

  private async run(runId: number, signal: AbortSignal): Promise<void> {
    const claim = await this.runs.claim(runId);
    if (!claim) return;
    const { experiment, attempts } = claim;
    log.info({ runId, experiment, attempts }, 'Run started');
    const failure = await this.supervisor.attempt(claim, signal);
    if (failure && signal.aborted) await this.recovery.requeue(claim, { counts: false });
    else if (failure?.kind === 'transient') await this.recovery.retry(claim, failure.message);
    else if (failure) await this.recovery.fail(claim, failure.message);
    const run = await this.runs.find(runId);
    log.info({ runId, experiment, status: run?.status }, 'Attempt ended');
    await this.mirror.later(runId);
  }

  /**
   * During an outage of Postgres no worker can write its heartbeat. So after a sweep has failed, the next one only
   * checks the connection, which gives living workers time to write theirs before their runs are taken from them.
   */
  private async sweep(): Promise<void> {
    const wasReached = this.reachedDatabase;
    this.reachedDatabase = false;
    await (wasReached ? this.recovery.sweep() : this.runs.queued());
    this.reachedDatabase = true;
  }
}

import { Injectable } from '@nestjs/common';
import { AlertsService } from '../../platform/alerts/alerts.service.js';
import { Database } from '../../platform/database/database.js';
import { QueueService } from '../../platform/queue/queue.service.js';
import { MlflowService } from '../mlflow/mlflow.service.js';
import { RUN_JOB } from '../runs/jobs.js';
import { type Claim, RunRepository } from '../runs/run.repository.js';
import { RunService } from '../runs/run.service.js';
import { TrainingSettings } from '../training.settings.js';
import { SearchRepository } from './search.repository.js';

const MAX_ATTEMPTS = 3;

export const failedRunAlert = (experiment: string) => ({ kind: 'run_failed', subject: experiment });

/** Fails or requeues a run whose attempt did not succeed, or whose worker has died. */
@Injectable()
export class RunRecoveryService {
  constructor(
    private readonly database: Database,
    private readonly runs: RunService,
    private readonly queue: QueueService,
    private readonly alerts: AlertsService,
    private readonly mirror: MlflowService,
    private readonly settings: TrainingSettings,
    private readonly runRepository: RunRepository,
    private readonly searches: SearchRepository,
  ) {}

  fail(claim: Claim, reason: string): Promise<void> {
    const { runId, experiment } = claim;
    return this.database.transaction(async (transaction) => {
      if (!(await this.runRepository.in(transaction).fail(claim, reason))) return;
      const message = `Run ${runId} of "${experiment}" failed: ${reason}`;
      await this.alerts.raise(
        { ...failedRunAlert(experiment), message, details: { runId }, causes: [`run ${runId}`] },
        transaction,
      );
    });
  }

  async retry(claim: Claim, reason: string): Promise<void> {
    if (claim.attempts < MAX_ATTEMPTS) return this.requeue(claim, { counts: true });
    await this.fail(claim, `${reason}, in the last of ${claim.attempts} attempts`);
  }

  /** `counts` says whether the attempt counts towards `MAX_ATTEMPTS`. One that a shutdown cut short does not. */
  requeue(claim: Claim, options: { counts: boolean }): Promise<void> {
    return this.database.transaction(async (transaction) => {
      if (await this.runRepository.in(transaction).requeue(claim, options))
        await this.runs.dispatch(claim.runId, transaction);
    });
  }

  /** Makes sure that every unfinished run has either a living worker or a job in the queue. */
  async sweep(): Promise<void> {
    const runs = this.runRepository;
    for (const claim of await runs.silentFor(this.settings.takeoverSeconds)) {
      await this.retry(claim, 'Its worker stopped answering');
      await this.mirror.later(claim.runId);
    }
    for (const { id, jobId } of await runs.queued()) {
      const state = await this.queue.stateOf(RUN_JOB, jobId);
      if (state === 'waiting' || state === 'active') continue;
      await this.database.transaction((transaction) => this.runs.dispatch(id, transaction));
    }
    await this.searches.deleteAbandoned();
  }
}

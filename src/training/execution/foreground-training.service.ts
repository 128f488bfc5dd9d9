import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { InputError } from '../../platform/errors.js';
import { MlflowService } from '../mlflow/mlflow.service.js';
import type { RunProgress } from '../runs/journal.dto.js';
import type { Run } from '../runs/run.entity.js';
import { RunRepository } from '../runs/run.repository.js';
import { type RunRequest, RunService } from '../runs/run.service.js';
import { RunRecoveryService } from './run-recovery.service.js';
import { RunSupervisorService } from './run-supervisor.service.js';

export interface ForegroundOptions {
  /** Cancels the run. */
  signal: AbortSignal;
  onProgress: (progress: RunProgress) => void;
}

/** A queued run that the caller works on itself. If the caller dies, a worker takes it over like any other. */
@Injectable()
export class ForegroundTrainingService {
  constructor(
    private readonly database: Database,
    private readonly runs: RunService,
    private readonly supervisor: RunSupervisorService,
    private readonly recovery: RunRecoveryService,
    private readonly mirror: MlflowService,
    private readonly runRepository: RunRepository,
  ) {}

  /** Resolves with the run once it has succeeded, and throws otherwise. */
  async train(request: RunRequest, { signal, onProgress }: ForegroundOptions): Promise<Run> {
    // Claimed before it is committed, so that no worker gets there first.
    const claim = await this.database.transaction(async (transaction) => {
      const { id } = await this.runs.start(request, transaction);
      return (await this.runRepository.in(transaction).claim(id))!;
    });
    const failure = await this.supervisor.attempt(claim, signal, onProgress);
    if (signal.aborted) await this.runRepository.cancel(claim.runId);
    else if (failure) await this.recovery.fail(claim, failure.message);
    await (signal.aborted ? this.mirror.later(claim.runId) : this.mirror.now(claim.runId));

    const run = await this.runs.get(claim.runId);
    if (run.status === 'succeeded') return run;
    if (run.status === 'cancelled') throw new Error(`Run ${run.id} was cancelled`);
    if (run.status !== 'failed') throw new Error(`Run ${run.id} has passed to a worker`);
    if (failure?.kind === 'invalid') throw new InputError(failure.message, failure.problems);
    throw new Error(`Run ${run.id} failed: ${run.error}`);
  }
}

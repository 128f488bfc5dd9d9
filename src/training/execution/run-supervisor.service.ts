import { Injectable } from '@nestjs/common';
import { HOUR } from '../../aviation/instant.js';
import { Database } from '../../platform/database/database.js';
import { startHeartbeat } from '../../platform/heartbeat.js';
import { loggerFor } from '../../platform/logging/logger.js';
import type { RunProgress } from '../runs/journal.dto.js';
import { emptyJournal } from '../runs/journal.js';
import { type Claim, RunRepository } from '../runs/run.repository.js';
import { TrainingSettings } from '../training.settings.js';
import type { TaskFailure } from './messages.js';
import { SearchRepository } from './search.repository.js';
import { TrainingProcess } from './training-process.js';

const HEARTBEAT_MS = 500;
const log = loggerFor('training');

/**
 * Starts the training process of a run and writes the run's heartbeat and progress for it. Kills the process if the
 * run is cancelled, passes to another worker or takes too long.
 */
@Injectable()
export class RunSupervisorService {
  constructor(
    private readonly database: Database,
    private readonly settings: TrainingSettings,
    private readonly runs: RunRepository,
    private readonly searches: SearchRepository,
  ) {}

  /** Resolves with the failure, or undefined on success. The caller decides whether to retry or fail the run. */
  async attempt(
    claim: Claim,
    signal: AbortSignal,
    onProgress?: (progress: RunProgress) => void,
  ): Promise<TaskFailure | undefined> {
    const { runLimitHours } = this.settings;
    const overdue = AbortSignal.timeout(Math.round(runLimitHours * HOUR));
    let journal = emptyJournal();
    const beat = () => this.runs.beat(claim, journal);
    const process = new TrainingProcess(this.database.url);
    const failure = await whileWanted(beat, [signal, overdue], (stop) =>
      process.perform({ kind: 'run', claim }, stop, (entries) => {
        journal = entries;
        if (entries.progress) onProgress?.(entries.progress);
      }),
    ).finally(() => process.kill());
    if (!failure) return undefined;
    await beat();
    await this.searches.delete(claim.lease);
    const message = `It took longer than FLIGHTCAST_RUN_LIMIT_HOURS, which is ${runLimitHours}`;
    return overdue.aborted ? { kind: 'fatal', message } : failure;
  }
}

/** Asks `isWanted` twice a second, and signals the work to stop when it says no or one of `signals` fires. */
export async function whileWanted<Result>(
  isWanted: () => Promise<boolean>,
  signals: AbortSignal[],
  work: (stop: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const unwanted = new AbortController();
  const heartbeat = startHeartbeat(HEARTBEAT_MS, log, async () => (await isWanted()) || unwanted.abort());
  return work(AbortSignal.any([...signals, unwanted.signal])).finally(() => heartbeat.stop());
}

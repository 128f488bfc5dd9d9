import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/platform.settings.js';
import { QueueService } from '../../platform/queue/queue.service.js';
import { requireMemory } from '../data/memory.js';
import { fitProgress, type FitResult, Search, type SearchResult } from '../pipeline/search.js';
import { FIT_JOB, type FitJob } from '../runs/jobs.js';
import type { StepProgress } from '../runs/journal.js';
import { TrainingSettings } from '../training.settings.js';
import { loadSearchInput, storeSearchInput } from './search-input.js';
import { SearchRepository } from './search.repository.js';

const POLL_MS = 100;

interface WorkerFit {
  worker: string;
  result: FitResult;
}

/**
 * Spreads the fits of a search over the workers, as one job each. The process that holds the run is the leader,
 * and the others are helpers. A fit gives the same result on any of them.
 */
@Injectable()
export class SharedSearchService {
  /** A helper keeps the matrix for its next fit of the same search. */
  private loaded?: { lease: string; search: Search };

  constructor(
    private readonly queue: QueueService,
    private readonly settings: Settings,
    private readonly training: TrainingSettings,
    private readonly blobs: SearchRepository,
  ) {}

  /**
   * Queues the fits, then goes through them: it takes back each job that no living helper holds and makes that fit
   * itself. The matrix is stored only once a helper holds a job, so a run without helpers stores nothing.
   */
  async lead(lease: string, search: Search, progress: StepProgress): Promise<SearchResult> {
    const pending = await this.queueFits(lease, search.fitCount);
    const fits: WorkerFit[] = [];
    while (pending.size > 0) {
      // The first pause lets idle workers take a job before this process gets busy with a fit.
      await sleep(POLL_MS);
      for (const [fit, jobId] of pending) {
        const finished = search.fitCount - pending.size;
        if (await this.queue.withdraw(FIT_JOB, jobId)) {
          const stored = await this.blobs.read(lease, `fit ${fit}`);
          fits[fit] = stored
            ? (deserialize(stored) as WorkerFit)
            : { worker: 'leader', result: await search.fit(fit, fitProgress(search, finished, progress)) };
          pending.delete(fit);
        } else {
          progress(finished / search.fitCount, 'sharing fits with other workers');
          await storeSearchInput(this.blobs, lease, search.input);
        }
      }
    }
    await this.blobs.delete(lease);
    return {
      fits: fits.map(({ result }) => result),
      workers: new Set(fits.map(({ worker }) => worker)).size,
    };
  }

  /** Makes one fit of another worker's search, and stores the result for the leader. */
  async help({ lease, fit }: FitJob, worker: string): Promise<void> {
    if (this.loaded?.lease !== lease) {
      this.loaded = undefined;
      const input = await loadSearchInput(this.blobs, lease, ({ experiment, folds }, rowCount) => {
        const trainingRows = Math.max(...folds.map(({ train }) => train.length));
        const size = { flights: 0, trainingRows, otherRows: rowCount - trainingRows };
        requireMemory(experiment, size, this.training.memoryMegabytes);
      });
      this.loaded = { lease, search: new Search(input, this.settings.threads) };
    }
    const result = await this.loaded.search.fit(fit, () => undefined);
    await this.blobs.write(lease, `fit ${fit}`, serialize({ worker, result } satisfies WorkerFit));
  }

  /** The job id of each fit. The last come first, because later folds of a time split take longest. */
  private async queueFits(lease: string, count: number): Promise<Map<number, string>> {
    const options = { leaseSeconds: this.training.takeoverSeconds };
    const jobIds = new Map<number, string>();
    for (let fit = count - 1; fit >= 0; fit--)
      jobIds.set(fit, (await this.queue.send(FIT_JOB, { lease, fit }, options))!);
    return jobIds;
  }
}

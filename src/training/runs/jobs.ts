import { VERSION } from '../../platform/package.js';
import type { JobKind } from '../../platform/queue/job.js';

/** Asks a worker to start a queued run. From then on, the run's own lease says who holds it. */
export const RUN_JOB: JobKind<{ runId: number }> = { name: 'run', retryLimit: 3, retryDelaySeconds: 2 };

export interface FitJob {
  /** Identifies the attempt at a run that leads the search. */
  lease: string;
  fit: number;
}

/** One fit of a search. Each release has its own queue, since two releases may fit the same matrix differently. */
export const FIT_JOB: JobKind<FitJob> = {
  name: `fit-${VERSION.replace(/\W/g, '-')}`,
  retryLimit: 1,
  retryDelaySeconds: 0,
};

/** Tries for about a day. */
export const MIRROR_JOB: JobKind<{ runId: number }> = {
  name: 'mlflow',
  retryLimit: 12,
  retryDelaySeconds: 10,
};

import type { JobKind } from '../../platform/queue/job.js';

/** Asks a worker to start a queued run. From then on, the run's own lease says who holds it. */
export const RUN_JOB: JobKind<{ runId: number }> = { name: 'run', retryLimit: 3, retryDelaySeconds: 2 };

/** Invites one more worker to share the fits of a search. */
export const SEARCH_JOB: JobKind<{ lease: string }> = { name: 'search', retryLimit: 0, retryDelaySeconds: 0 };

/** Tries for about a day. */
export const MIRROR_JOB: JobKind<{ runId: number }> = {
  name: 'mlflow',
  retryLimit: 12,
  retryDelaySeconds: 10,
};

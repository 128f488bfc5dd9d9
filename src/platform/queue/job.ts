/** A kind of background work. `Data` must survive JSON. */
export interface JobKind<Data extends object> {
  name: string;
  /** How often a job is tried again after its handler threw or its worker died. */
  retryLimit: number;
  /** The wait before the first retry, which about doubles each time. With 0 retries start at once. */
  retryDelaySeconds: number;
  /** Never set: it carries the type. */
  data?: Data;
}

export interface Job<Data> {
  id: string;
  data: Data;
  /** Counts from 1. */
  attempt: number;
  isLastAttempt: boolean;
  /**
   * Fires when this process shuts down or the job has passed to another worker. The handler should then
   * throw soon. A job that is cut short by a shutdown goes back to the queue and keeps its retries.
   */
  signal: AbortSignal;
}

export type JobHandler<Data> = (job: Job<Data>) => Promise<unknown>;

export type JobState = 'waiting' | 'active' | 'completed' | 'cancelled' | 'failed';

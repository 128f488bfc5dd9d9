import type { FieldProblem } from '../../platform/errors.js';
import type { FitJob } from '../runs/jobs.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import type { Claim } from '../runs/run.repository.js';

/** What a training process is asked to do: a whole run, or one fit of another worker's search. */
export type Task = { kind: 'run'; claim: Claim } | { kind: 'fit'; job: FitJob; worker: string };

/** From the parent to its training process. */
export interface TaskRequest {
  task: Task;
  databaseUrl: string;
}

export interface TaskFailure {
  /**
   * `invalid`: the experiment or the data is at fault. `transient`: another attempt may well succeed.
   * `fatal`: a bug or the time limit, which another attempt would meet again.
   */
  kind: 'invalid' | 'transient' | 'fatal';
  message: string;
  problems?: readonly FieldProblem[];
}

/** From a training process to its parent: any number of updates to the journal, then the end of the task. */
export type TaskMessage = { journal: JournalEntries } | { ended: true; failure?: TaskFailure };

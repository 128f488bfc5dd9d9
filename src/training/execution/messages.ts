import type { FieldProblem } from '../../platform/errors.js';
import type { FitJob } from '../runs/jobs.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import type { Claim } from '../runs/run.repository.js';

/** What a training process is asked to do: a whole run, or one fit of another worker's search. */
export type Task = { kind: 'run'; claim: Claim } | { kind: 'fit'; job: FitJob; worker: string };

export interface Order {
  task: Task;
  databaseUrl: string;
}

export interface Failure {
  /** `refusal`: the experiment or data is at fault. `accident`: another attempt may well succeed. */
  kind: 'refusal' | 'accident' | 'fault';
  message: string;
  problems?: readonly FieldProblem[];
}

export type Report = { journal: JournalEntries } | { ended: true; failure?: Failure };

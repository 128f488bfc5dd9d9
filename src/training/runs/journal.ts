import { gridPoints } from '../experiments/choices.js';
import type { Experiment } from '../experiments/experiment.js';
import type { JournalEntries } from './journal.dto.js';

const STEPS = {
  read: 'Reading flights',
  features: 'Building features',
  validate: 'Validating',
  fit: 'Fitting the model',
  holdout: 'Scoring the hold-out',
  store: 'Storing',
};
type Step = keyof typeof STEPS;

/** Says how much of a step is done, from 0 to 1. */
export type StepProgress = (fraction: number, detail?: string) => void;

const PROGRESS_PAUSE_MS = 200;

/** Rough shares of a run's time, by which the steps still to come are estimated. */
function costsOf(experiment: Experiment): Record<Step, number> {
  const { fast, crossValidation } = experiment.train;
  // Points of a grid share much of their work.
  const fits = fast ? 1 : crossValidation.numFolds * Math.sqrt(gridPoints(experiment).length);
  return { read: 1, features: 9, validate: 4 * fits, fit: 5, holdout: 1, store: 1 };
}

export const emptyJournal = (): JournalEntries => ({ progress: null, rowCounts: [], timings: [], notes: [] });

/** Keeps a run's progress, timings, row counts and notes, and tells a listener of changes. */
export class Journal {
  readonly entries = emptyJournal();
  private readonly costs: Record<Step, number>;
  private readonly startedAt = performance.now();
  private costDone = 0;
  private reportedAt = 0;

  constructor(
    experiment: Experiment,
    private readonly listener: (entries: JournalEntries) => void = () => undefined,
  ) {
    this.costs = costsOf(experiment);
  }

  count(step: string, rows: number): void {
    this.entries.rowCounts.push({ step, rows });
    this.listener(this.entries);
  }

  note(text: string): void {
    if (!this.entries.notes.includes(text)) this.entries.notes.push(text);
  }

  async step<Result>(step: Step, work: (progress: StepProgress) => Promise<Result>): Promise<Result> {
    const startedAt = performance.now();
    this.reportProgress(step, startedAt, 0, '');
    const result = await work((fraction, detail = '') => {
      if (performance.now() - this.reportedAt >= PROGRESS_PAUSE_MS)
        this.reportProgress(step, startedAt, fraction, detail);
    });
    this.costDone += this.costs[step];
    this.entries.timings.push({
      step: STEPS[step],
      seconds: Math.round(performance.now() - startedAt) / 1000,
    });
    return result;
  }

  private reportProgress(step: Step, stepStartedAt: number, fraction: number, detail: string): void {
    const now = (this.reportedAt = performance.now());
    const total = Object.values(this.costs).reduce((sum, cost) => sum + cost, 0);
    const done = this.costDone + fraction * this.costs[step];
    const msPerCost = (now - this.startedAt) / done;
    const msPerStep = fraction > 0.05 ? (now - stepStartedAt) / fraction : msPerCost * this.costs[step];
    const msLeft = (1 - fraction) * msPerStep + (total - this.costDone - this.costs[step]) * msPerCost;
    this.entries.progress = {
      step: STEPS[step],
      detail,
      fraction: Math.round((1000 * done) / total) / 1000,
      secondsRemaining: step === 'read' ? null : Math.ceil(msLeft / 1000),
    };
    this.listener(this.entries);
  }
}

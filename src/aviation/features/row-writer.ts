import { getOrCreate } from '../../common/maps.js';
import type { Feature, FeatureSet, Sharing } from './feature.js';
import { SharedValues } from './feature-cache.js';
import type { Situation } from './context.js';
import type { Vocabulary } from '../../common/vocabulary.js';

/** The features of a set that a model uses, and where they go. */
export interface Step {
  set: FeatureSet;
  outputs: { feature: Feature<unknown>; column: number; vocabulary: Vocabulary | undefined }[];
}

interface SharedSteps {
  keyOf: Sharing;
  steps: Step[];
  values: SharedValues;
}

/** Runs the steps for a row, but for those whose values an earlier row had too. */
export class RowWriter {
  private readonly own: Step[];
  private readonly shared: SharedSteps[];

  constructor(steps: Step[]) {
    const bySharing = new Map<Sharing, Step[]>();
    for (const step of steps)
      if (step.set.sharedBy) getOrCreate(bySharing, step.set.sharedBy, () => []).push(step);
    this.own = steps.filter(({ set }) => !set.sharedBy);
    this.shared = [...bySharing].map(([keyOf, steps]) => {
      const columns = steps.flatMap(({ outputs }) => outputs.map(({ column }) => column));
      return { keyOf, steps, values: new SharedValues(Int32Array.from(columns)) };
    });
  }

  write(situation: Situation, rows: Float32Array, offset: number): void {
    writeSteps(this.own, situation, rows, offset);
    for (const { keyOf, steps, values } of this.shared) {
      const key = keyOf(situation);
      if (key && values.recall(key, rows, offset)) continue;
      writeSteps(steps, situation, rows, offset);
      if (key) values.remember(key, rows, offset);
    }
  }
}

function writeSteps(steps: Step[], situation: Situation, rows: Float32Array, offset: number): void {
  for (const { set, outputs } of steps) {
    const facts = set.gather(situation);
    for (const { feature, column, vocabulary } of outputs) {
      const value = facts === undefined ? null : feature.read(facts);
      rows[offset + column] = typeof value === 'string' ? vocabulary!.encode(value) : (value ?? NaN);
    }
  }
}

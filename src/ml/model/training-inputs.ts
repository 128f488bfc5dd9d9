import type { Dataset, Rows } from '../dataset.js';
import { Team } from '../threads/team.js';
import type { Preprocessor } from '../transforms/preprocessor.js';
import type { FitSpec } from './model.js';
import { prepare } from './prepare.js';

/**
 * The matrix that the learner would get, as one array for each model input, with target encoding cross-fitted. Each
 * array has a value for each of `rows`, unless the spec undersamples, skips rows or stops early.
 */
export async function trainingInputs(
  dataset: Dataset,
  rows: Rows,
  spec: FitSpec,
): Promise<{ preprocessor: Preprocessor; inputs: Float32Array[] }> {
  const cellCount = spec.transforms?.pca ? rows.length * dataset.columns.length : 0;
  const { preprocessor, matrix } = await Team.run(cellCount, {}, (team) =>
    prepare(team, dataset, rows, spec),
  );
  const inputs = matrix.columns.flatMap((column) => {
    if ('values' in column)
      return column.rows ? Float32Array.from(column.rows, (row) => column.values[row]!) : column.values;
    return Array.from({ length: column.width }, (_, level) =>
      Float32Array.from(column.positions, (position) => Number(position === level)),
    );
  });
  return { preprocessor, inputs };
}

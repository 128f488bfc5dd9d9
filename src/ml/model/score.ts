import { type Dataset, type Rows, sharedDoubles } from '../dataset.js';
import { type RunOptions, Team } from '../threads/team.js';
import { type FittedModel, loadEstimator } from './model.js';
import { SCORE_CHUNK_ROWS, type Scoring } from './score-chunk.js';

/** How many chunks each thread scores between two checks for cancellation. */
const CHUNKS_PER_THREAD = 32;

/** The raw score of each row. To honour `handleInvalid`, pass the rows through `Preprocessor.usableRows` first. */
export async function scoreRows(
  model: FittedModel,
  dataset: Dataset,
  rows: Rows,
  options: RunOptions = {},
): Promise<Float64Array> {
  const scoring = { dataset, rows, preprocessor: model.preprocessor, estimator: loadEstimator(model) };
  const [scores] = await Team.run(rows.length * dataset.columns.length, options, (team) =>
    scoreOnTeam(team, scoring),
  );
  return scores!;
}

export async function scoreOnTeam(team: Team, wanted: Omit<Scoring, 'scores'>): Promise<Float64Array[]> {
  const scores = Array.from({ length: wanted.prefixes?.length ?? 1 }, () =>
    sharedDoubles(wanted.rows.length),
  );
  const scoring = { ...wanted, scores };
  const chunks = Math.ceil(wanted.rows.length / SCORE_CHUNK_ROWS);
  const step = CHUNKS_PER_THREAD * team.size;
  for (let first = 0; first < chunks; first += step) {
    await team.map('scoreChunk', scoring, first, Math.min(step, chunks - first));
  }
  return scores;
}

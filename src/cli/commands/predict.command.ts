import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { DEFAULT_MODEL } from '../../models/model-name.js';
import { csvLine, csvText } from '../../platform/csv.js';
import type { FileScoring, ScoredRow } from '../../predictions/file-scoring.service.js';
import { dateOrderOption, wholeNumber } from '../arguments.js';
import { showProgress } from '../output.js';

const YEAR_MINUTES = 366 * 24 * 60;

export function register(program: Command): void {
  program
    .command('predict')
    .description('score each row of a flight file from the stored history, as CSV in input order')
    .argument('<file>', 'any flight file that `import` reads')
    .option('--model <name>', 'a name, or name@version', DEFAULT_MODEL)
    .option(
      '--lead-minutes <minutes>',
      'score each flight as of this long before its departure',
      wholeNumber(0, YEAR_MINUTES),
      120,
    )
    .addOption(dateOrderOption())
    .action(predict);
}

async function predict(file: string, options: FileScoring, command: Command): Promise<void> {
  const { withContext } = await import('../../platform/context.js');
  const { FileScoringService, SCORED_COLUMNS } = await import('../../predictions/file-scoring.service.js');
  const { PredictionsModule } = await import('../../predictions/predictions.module.js');
  const write = command.optsWithGlobals<{ json?: boolean }>().json ? asJson : asCsv;
  await withContext([PredictionsModule], (context) => {
    const batches = withProgress(context.get(FileScoringService).score(file, options));
    return pipeline(write(batches, SCORED_COLUMNS), process.stdout, { end: false });
  });
}

type Batches = AsyncIterable<ScoredRow[]>;
type Columns = readonly (keyof ScoredRow)[];

async function* withProgress(batches: Batches): Batches {
  let [rows, errors] = [0, 0];
  const counts = () =>
    `${rows.toLocaleString('en-US')} rows, ${errors.toLocaleString('en-US')} of them with an error`;
  for await (const batch of batches) {
    if (rows > 0) showProgress('Scoring', counts());
    rows += batch.length;
    errors += batch.filter(({ error }) => error).length;
    yield batch;
  }
  showProgress('Scored', counts());
}

// `asCsv` and `asJson` write nothing before the first batch, so that a refused file leaves stdout empty.

async function* asCsv(batches: Batches, columns: Columns): AsyncIterable<string> {
  let header = csvLine(columns);
  for await (const batch of batches) {
    yield header + csvText(batch.map((row) => columns.map((column) => row[column])));
    header = '';
  }
}

async function* asJson(batches: Batches, columns: Columns): AsyncIterable<string> {
  const opening = '{"results": [\n';
  let before = opening;
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    const objects = batch.map((row) =>
      Object.fromEntries(columns.map((column) => [column, row[column] ?? null])),
    );
    yield before + objects.map((object) => JSON.stringify(object)).join(',\n');
    before = ',\n';
  }
  yield `${before === opening ? opening : '\n'}]}\n`;
}

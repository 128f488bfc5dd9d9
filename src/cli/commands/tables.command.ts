import { type Command, Option } from 'commander';
import type { Dimension, PaperTable } from '../../training/studies/paper-tables.service.js';
import { wholeNumber } from '../arguments.js';
import { formatTable, printResult, showProgress } from '../output.js';
import { type ExperimentOptions, withExperiment } from '../training/experiment-options.js';
import { withTraining } from '../training/with-training.js';

const HEADINGS: Record<Dimension, string> = {
  threshold: 'Threshold, minutes',
  rule: 'Rule',
  weather: 'Hours of weather',
  learner: 'Learner',
};

function describeTable({ by, rows }: PaperTable): string {
  const percent = (share: number) => (100 * share).toFixed(1);
  const table = formatTable(
    [HEADINGS[by], 'Hold-out flights', 'Accuracy, %', 'On-time recall, %', 'Delayed recall, %', 'ROC area'],
    rows.map((row) => {
      if ('refused' in row) return [row.value, '–', '–', '–', '–', '–'];
      const { accuracy, recallOnTime, recallDelayed, aucRoc } = row.mean;
      return [
        row.value,
        row.rows,
        ...[accuracy, recallOnTime, recallDelayed].map(percent),
        aucRoc?.toFixed(3),
      ];
    }),
  );
  return [table, ...rows.flatMap((row) => ('refused' in row ? `${row.value}: ${row.refused}` : []))].join(
    '\n',
  );
}

export function register(program: Command): void {
  const dimensions = Object.keys(HEADINGS);
  withExperiment(program.command('tables'), 'paper')
    .description("print the paper's tables: one experiment by threshold, rule, hours of weather and learner")
    .addOption(
      new Option('--by <tables...>', 'only these tables').choices(dimensions).default(dimensions, 'all'),
    )
    .option('--seeds <count>', 'give the mean of this many seeds', wholeNumber(1, 100), 1)
    .action(
      async (
        argument: string,
        options: ExperimentOptions & { by: Dimension[]; seeds: number },
        command: Command,
      ) => {
        const { experimentRequest, resolveExperiment } = await import('../training/experiment-request.js');
        const { PaperTablesService } = await import('../../training/studies/paper-tables.service.js');
        const request = experimentRequest(argument, options);
        const tables = await withTraining(async (context) =>
          context
            .get(PaperTablesService)
            .make(await resolveExperiment(context, request), options, (name, done, total) =>
              showProgress('Training', `${name} (${done + 1} of ${total})`),
            ),
        );
        printResult(command, { tables }, () => tables.map(describeTable).join('\n\n'));
      },
    );
}

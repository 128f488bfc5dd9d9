import { type Command, Option } from 'commander';
import type { DriftOverview, DriftReport } from '../../monitoring/drift/drift-report.dto.js';
import type { DriftReportsService } from '../../monitoring/drift/drift-reports.service.js';
import type { DriftRequest } from '../../monitoring/drift/drift-request.dto.js';
import type { Distribution } from '../../monitoring/drift/report-parts.dto.js';
import { wholeNumber } from '../arguments.js';
import { minuteOf } from '../model-text.js';
import { formatTable, printResult } from '../output.js';

const SHOWN_FEATURES = 15;

async function withReports(work: (reports: DriftReportsService) => Promise<void>): Promise<void> {
  const { withContext } = await import('../../platform/context.js');
  const { MonitoringModule } = await import('../../monitoring/monitoring.module.js');
  const { DriftReportsService } = await import('../../monitoring/drift/drift-reports.service.js');
  await withContext([MonitoringModule], (context) => work(context.get(DriftReportsService)));
}

export function register(program: Command): void {
  const drift = program.command('drift').description('check live traffic or stored flights for drift');

  drift
    .command('check', { isDefault: true })
    .description('make and store a report (the default)')
    .option('--model <name>', 'a name or name@version', 'default')
    .option('--from <date>', 'the start of the window, such as 2013-12-01')
    .option('--to <date>', 'its last day, or the time at which it ends')
    .option('--days <count>', 'its length, unless both ends are given (default: 7)', wholeNumber(1, 366))
    .addOption(
      new Option(
        '--source <source>',
        'logged predictions, or stored flights (default with --from or --to)',
      ).choices(['live', 'history']),
    )
    .action((request: DriftRequest, command: Command) =>
      withReports(async (reports) => printResult(command, await reports.create(request), describeReport)),
    );

  drift
    .command('list')
    .description('list the latest reports')
    .option('--limit <count>', 'how many', wholeNumber(1), 20)
    .action(({ limit }: { limit: number }, command: Command) =>
      withReports(async (reports) => {
        printResult(command, { reports: (await reports.list({ limit, offset: 0 }))[0] }, describeList);
      }),
    );

  drift
    .command('show')
    .description('show a stored report')
    .argument('<id>', 'its number', wholeNumber(1))
    .action((id: number, _: object, command: Command) =>
      withReports(async (reports) => printResult(command, await reports.get(id), describeReport)),
    );

  drift.addHelpText('after', () => `\n${drift.commands[0]!.helpInformation()}`);
}

const statusOf = ({ status }: DriftOverview) => status.replaceAll('_', ' ');
const modelOf = ({ model }: DriftOverview) => `${model.name}@${model.version}`;
const windowOf = ({ source, from, to }: DriftOverview) =>
  `${source} from ${minuteOf(from)} to ${minuteOf(to)}`;

function describeList({ reports }: { reports: DriftOverview[] }): string {
  return formatTable(
    ['Report', 'Model', 'Window', 'Flights', 'Status'],
    reports.map((report) => [report.id, modelOf(report), windowOf(report), report.rows, statusOf(report)]),
  );
}

function describeReport(report: DriftReport): string {
  const { id, findings, performance, score, features, notes } = report;
  const lines = [`Report ${id} on ${modelOf(report)}, ${windowOf(report)}: ${statusOf(report)}`];
  if (findings.length === 0) lines.push(report.summary);
  lines.push(
    ...findings.map(({ persistent, message }) => `  ${persistent ? 'drift' : 'watch'}  ${message}`),
    ...notes,
  );
  if (!score) {
    const hint = 'To check stored flights instead, give --from and --to, or --source history.';
    return [...lines, ...(report.source === 'live' ? [hint] : [])].join('\n');
  }
  for (const [kind, quality] of Object.entries({
    Realised: performance.realised,
    Estimated: performance.estimated,
  })) {
    if (!quality) continue;
    const { rows, aucRoc, brier } = quality;
    lines.push(
      `${kind} on ${rows} flights: ROC area ${aucRoc?.toFixed(3) ?? 'unknown'}, Brier score ${brier.toFixed(4)}`,
    );
  }
  const cells = ({ psi, jensenShannon, wasserstein, missingRate, unseenRate, status }: Distribution) => [
    ...[psi, jensenShannon, wasserstein, missingRate, unseenRate].map((value) => value?.toFixed(3)),
    status,
  ];
  const shown = features.filter(
    ({ name }, rank) => rank < SHOWN_FEATURES || findings.some(({ subject }) => subject === name),
  );
  const table = formatTable(
    ['Feature', 'Importance', 'PSI', 'Jensen-Shannon', 'Wasserstein', 'Missing', 'Unseen', 'Status'],
    [
      ['(score)', '', ...cells(score)],
      ...shown.map((feature) => [feature.name, feature.importance.toFixed(3), ...cells(feature)]),
    ],
  );
  return [...lines, table, `--json lists all ${features.length} features.`].join('\n');
}

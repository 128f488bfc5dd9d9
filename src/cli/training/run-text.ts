import { formatInstant } from '../../aviation/instant.js';
import { figure } from '../../training/reports/report.js';
import { factsOf, holdoutTable, leadTable, tablesOf } from '../../training/reports/tables.js';
import { textTable } from '../../training/reports/text-table.js';
import type { RunProgress } from '../../training/runs/journal.dto.js';
import type { ComparedValues, RunComparison } from '../../training/runs/run.dto.js';
import type { Run, RunSummary } from '../../training/runs/run.entity.js';
import { formatTable } from '../output.js';

export function progressDetail({ detail, fraction, secondsRemaining: seconds }: RunProgress): string {
  const left = seconds && `about ${seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
  return [detail, `${Math.floor(100 * fraction)}% of the run`, left].filter(Boolean).join(', ');
}

export function describeRun(run: Run, { inFull }: { inFull: boolean }): string {
  const { id, experiment, status, progress, error, modelVersion, holdout, result } = run;
  const heading = `Run ${id} of ${experiment}: ${status}`;
  const notes = run.notes.map((note) => `Note: ${note}`);
  if (!holdout || !result || modelVersion === null) {
    const counts = run.rowCounts.map(({ step, rows }) => `${step}: ${rows}`);
    const where = progress && `${progress.step}: ${progressDetail(progress)}`;
    return [heading, where, error, ...counts, ...notes].filter(Boolean).join('\n');
  }
  const report = { ...run, modelVersion, holdout, result };
  const tables = inFull ? tablesOf(report) : [holdoutTable(report), leadTable(report)];
  return [
    [heading, ...factsOf(report).map(([name, value]) => `${name}: ${value}`)].join('\n'),
    ...tables.filter(({ rows }) => rows.length > 0).map(textTable),
    ...notes,
  ].join('\n\n');
}

export function describeRuns(runs: RunSummary[]): string {
  if (runs.length === 0) return 'There are no runs.';
  return formatTable(
    ['Run', 'Experiment', 'Status', 'Started by', 'Created', 'Version', 'ROC area', 'F1'],
    runs.map(({ id, experiment, status, progress, trigger, createdAt, modelVersion, holdout }) => [
      id,
      experiment,
      status === 'running' && progress ? `running, ${Math.floor(100 * progress.fraction)}%` : status,
      trigger,
      formatInstant(createdAt.setMilliseconds(0)),
      modelVersion,
      holdout && figure(holdout.aucRoc),
      holdout && figure(holdout.f1),
    ]),
  );
}

export function describeComparison({ runs, settings, metrics, notes }: RunComparison): string {
  const cell = (value: unknown) => {
    if (typeof value === 'number') return Number(value.toFixed(4));
    return typeof value === 'string' || value === null ? value : JSON.stringify(value);
  };
  const row = ({ key, values }: ComparedValues) => [key, ...values.map(cell)];
  const table = formatTable(
    ['', ...runs.map(({ id }) => `Run ${id}`)],
    [
      ['status', ...runs.map(({ status }) => status)],
      ...settings.filter(({ key }) => key !== 'description').map(row),
      ...metrics.map(row),
    ],
  );
  return [table, ...notes].join('\n');
}

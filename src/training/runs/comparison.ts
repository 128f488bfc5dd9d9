import { flatten } from '../experiments/flatten.js';
import type { ComparedValues, RunComparison } from './run.dto.js';
import { type Run, type RunSummary, SUMMARY_FIELDS } from './run.entity.js';

function sideBySide(sections: object[]): ComparedValues[] {
  const columns = sections.map((section) => flatten(section));
  const keys = new Set(columns.flatMap((column) => [...column.keys()]));
  return [...keys].map((key) => ({ key, values: columns.map((column) => column.get(key) ?? null) }));
}

const differ = (values: unknown[]) => new Set(values.map((value) => JSON.stringify(value))).size > 1;

function summaryOf(run: Run): RunSummary {
  return Object.fromEntries(Object.entries(run).filter(([key]) => key in SUMMARY_FIELDS)) as RunSummary;
}

export function compareRuns(runs: Run[]): RunComparison {
  const settings = sideBySide(
    runs.map(({ definition, result }) => ({ ...definition, chosen: result?.hyperparameters ?? {} })),
  );
  const holdouts = runs.flatMap(({ result }) => (result ? [result.data.holdout] : []));
  return {
    runs: runs.map(summaryOf),
    settings: settings.filter(({ values }) => differ(values)),
    metrics: sideBySide(runs.map(({ holdout }) => holdout ?? {})),
    notes: differ(holdouts) ? ['The runs were scored on different flights or labels.'] : [],
  };
}

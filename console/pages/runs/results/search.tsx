import { useState } from 'react';
import type { CrossValidation, GridPointResult, RunResult, Scores } from '../../../api/generated/schema';
import { count, score, settingText } from '../../../text/format';
import { METRICS } from '../../../text/metrics';
import { Badge } from '../../../ui/badge';
import { metricColumns } from '../../../ui/metric-table';
import { Panel } from '../../../ui/page';
import { type Column, figure, Table } from '../../../ui/table';

const FOLD_METRICS = ['aucRoc', 'aucPr', 'logLoss', 'f1', 'precision', 'recall', 'accuracy'] as const;

const settingsText = (settings: Record<string, unknown>, names = Object.keys(settings)) =>
  names.map((name) => `${name} ${settingText(settings[name])}`).join(', ');

function Folds({ point }: { point: GridPointResult }) {
  const folds = point.folds.map((fold, place) => ({ ...fold, name: `Fold ${place + 1}` }));
  const summary = [
    { ...point.mean, name: 'Mean' },
    { ...point.standardDeviation, name: 'Standard deviation' },
  ];
  return (
    <Table<Partial<Scores> & { name: string }>
      label="Folds"
      rows={folds.length > 1 ? [...folds, ...summary] : folds}
      columns={[
        { title: 'Fold', cell: ({ name }) => name },
        figure('Flights', ({ rows }) => count(rows)),
        ...metricColumns(FOLD_METRICS),
      ]}
    />
  );
}

function Grid({ validation: { grid, best, ...validation } }: { validation: CrossValidation }) {
  const metric = validation.metric === 'auc' ? 'aucRoc' : validation.metric;
  const varied = Object.keys(best.hyperparameters).filter(
    (name) => new Set(grid.map(({ hyperparameters }) => settingText(hyperparameters[name]))).size > 1,
  );
  const keyOf = ({ hyperparameters }: GridPointResult) => settingsText(hyperparameters, varied);
  const [shown, setShown] = useState(best);
  const columns: Column<GridPointResult>[] = [
    ...varied.map((name) => ({
      title: name,
      cell: (point: GridPointResult) => settingText(point.hyperparameters[name]),
    })),
    figure(`Mean ${METRICS[metric].label}`, (point) => score(point.score)),
    figure('Standard deviation', (point) => score(point.standardDeviation[metric])),
    {
      title: 'Outcome',
      kind: 'actions',
      cell: (point) => (
        <>
          {keyOf(point) === keyOf(best) && <Badge label="Chosen" tone="good" />}
          <button aria-label={`Show folds of ${keyOf(point)}`} onClick={() => setShown(point)}>
            Show folds
          </button>
        </>
      ),
    },
  ];
  return (
    <>
      {varied.length > 0 && (
        <>
          <Table
            label="Grid results"
            stacks
            rows={grid}
            columns={columns}
            isMarked={(point) => keyOf(point) === keyOf(shown)}
          />
          <h3 aria-live="polite">Folds of {keyOf(shown)}</h3>
        </>
      )}
      <Folds point={shown} />
    </>
  );
}

export function Search({ result: { crossValidation, hyperparameters } }: { result: RunResult }) {
  return (
    <Panel title="Grid and folds" lead={`The model was fitted with ${settingsText(hyperparameters)}.`}>
      {crossValidation ? (
        <Grid validation={crossValidation} />
      ) : (
        <p>
          This run skipped cross-validation. To search a grid, start a retrain with{' '}
          <code>train.fast: false</code> and a list of values, such as{' '}
          <code>model.hyperparameters.maxDepth: [5, 7]</code>.
        </p>
      )}
    </Panel>
  );
}

import { useQueries } from '@tanstack/react-query';
import { api } from '../../api/client';
import type { ComparedValues, RunComparison, RunSummary } from '../../api/generated/schema';
import { CalibrationChart, PrecisionRecallChart, RocChart } from '../../charts/curves';
import { NONE, settingText, signedScore } from '../../text/format';
import { type Metric, METRICS, RUN_METRICS } from '../../text/metrics';
import { Loaded } from '../../ui/loaded';
import { MetricTable } from '../../ui/metric-table';
import { Notes } from '../../ui/notice';
import { Page, Panel } from '../../ui/page';
import { figure, Table } from '../../ui/table';

/** Less than this shows as 0.000. */
const LEAST_CHANGE = 0.0005;

const nameOf = ({ id }: RunSummary) => `Run ${id}`;

function Change({ metric, runs }: { metric: Metric; runs: RunSummary[] }) {
  const [before, after] = runs.map(({ holdout }) => holdout?.[metric]);
  if (before == null || after == null) return NONE;
  if (Math.abs(after - before) < LEAST_CHANGE) return <span className="muted">same</span>;
  const isBetter = METRICS[metric].lowerIsBetter ? after < before : after > before;
  return (
    <span className={isBetter ? 'toned good' : 'toned bad'}>
      {signedScore(after - before)}
      <small>{isBetter ? 'better' : 'worse'}</small>
    </span>
  );
}

function Settings({ settings, runs }: RunComparison) {
  if (settings.length === 0) return <p className="muted">The runs have the same settings.</p>;
  const columns = runs.map((run, place) => ({
    title: nameOf(run),
    cell: ({ values }: ComparedValues) => settingText(values[place]),
  }));
  return (
    <Table
      label="Settings that differ"
      rows={settings}
      columns={[{ title: 'Setting', cell: ({ key }) => <code>{key}</code> }, ...columns]}
    />
  );
}

function Curves({ ids }: { ids: number[] }) {
  const runs = useQueries({
    queries: ids.map((id) => api.queryOptions('get', '/v1/runs/{id}', { params: { path: { id } } })),
  });
  const curves = runs.flatMap(({ data }) => (data?.result ? [{ name: nameOf(data), ...data.result }] : []));
  if (curves.length === 0) return null;
  return (
    <div className="columns narrow">
      <RocChart of={curves} />
      <PrecisionRecallChart of={curves} />
      <CalibrationChart of={curves} />
    </div>
  );
}

function Comparison({ ids }: { ids: number[] }) {
  return (
    <Loaded query={api.useQuery('get', '/v1/runs/compare', { params: { query: { ids: ids.join() } } })}>
      {(comparison) => (
        <>
          <Notes tone="warn" notes={comparison.notes} />
          <div className="columns">
            <Panel title="Hold-out scores">
              <MetricTable
                label="Hold-out scores"
                metrics={RUN_METRICS}
                sides={comparison.runs.map((run) => [nameOf(run), run.holdout ?? {}])}
                extra={figure('Change', (metric) => (
                  <Change metric={metric} runs={comparison.runs} />
                ))}
              />
            </Panel>
            <Panel title="Settings that differ">
              <Settings {...comparison} />
            </Panel>
          </div>
          <Curves ids={ids} />
        </>
      )}
    </Loaded>
  );
}

export function ComparePage({ ids }: { ids: number[] }) {
  return (
    <Page title={`Runs ${ids.join(' and ')} compared`} parent={{ href: '/runs', label: 'Runs' }}>
      <Comparison ids={ids} />
    </Page>
  );
}

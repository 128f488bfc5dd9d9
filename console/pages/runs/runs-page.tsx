import { useState } from 'react';
import { Link, useLocation } from 'wouter';
import { api, REFRESH_MS } from '../../api/client';
import type { RunSummary } from '../../api/generated/schema';
import { NONE, score } from '../../text/format';
import { Checkbox } from '../../ui/field';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Page, Panel } from '../../ui/page';
import { PAGED, Pager, usePaging } from '../../ui/paging';
import { type Column, figure, Table } from '../../ui/table';
import { Ago } from '../../ui/time';
import { StartRun } from './start-run';
import { CancelRun, isUnderWay, RunBadge, RunProgress, timeTaken, TRIGGERS, WATCH_MS } from './status';

const COLUMNS: Column<RunSummary>[] = [
  { title: 'Run', cell: ({ id }) => <Link href={`/runs/${id}`}>Run&nbsp;{id}</Link> },
  {
    title: 'Experiment',
    cell: ({ experiment, modelVersion }) => (
      <>
        {experiment}
        {modelVersion && <small>Made version {modelVersion}</small>}
      </>
    ),
  },
  {
    title: 'Status',
    cell: (run) => (
      <>
        <RunBadge run={run} />
        {isUnderWay(run) ? (
          <RunProgress run={run} />
        ) : (
          run.error && <small className="brief">{run.error}</small>
        )}
      </>
    ),
  },
  figure('ROC area', ({ holdout }) => score(holdout?.aucRoc)),
  figure('Brier score', ({ holdout }) => score(holdout?.brier)),
  figure('Took', (run) => timeTaken(run) ?? NONE),
  {
    title: 'Started',
    cell: ({ createdAt, trigger }) => (
      <>
        <Ago at={createdAt} />
        <small>{TRIGGERS[trigger]}</small>
      </>
    ),
  },
];

function RunTable({
  runs,
  chosen,
  onChoose,
}: {
  runs: RunSummary[];
  chosen: number[];
  onChoose: (ids: number[]) => void;
}) {
  const toggle = (id: number) =>
    onChoose(chosen.includes(id) ? chosen.filter((one) => one !== id) : [...chosen.slice(-1), id]);
  const controls = (run: RunSummary) =>
    isUnderWay(run) ? (
      <CancelRun run={run} />
    ) : (
      run.holdout && (
        <Checkbox
          label="Compare"
          aria-label={`Compare run ${run.id}`}
          checked={chosen.includes(run.id)}
          onChange={() => toggle(run.id)}
        />
      )
    );
  return (
    <Table
      label="Runs"
      stacks
      rows={runs}
      keyOf={({ id }) => id}
      columns={[...COLUMNS, { title: 'Actions', kind: 'actions', cell: controls }]}
    />
  );
}

function Runs() {
  const paging = usePaging();
  const [chosen, setChosen] = useState<number[]>([]);
  const [, navigate] = useLocation();
  const runs = api.useQuery(
    'get',
    '/v1/runs',
    { params: { query: paging.query } },
    {
      ...PAGED,
      refetchInterval: ({ state }) => (state.data?.items.some(isUnderWay) ? WATCH_MS : REFRESH_MS),
    },
  );
  const compare = (
    <button
      disabled={chosen.length < 2}
      onClick={() => navigate(`/runs/${Math.min(...chosen)}/compare/${Math.max(...chosen)}`)}
    >
      {chosen.length < 2 ? 'Tick two runs to compare' : 'Compare the two runs'}
    </button>
  );
  return (
    <Panel title="All runs" actions={(runs.data?.total ?? 0) > 1 && compare}>
      <Loaded query={runs}>
        {({ items, total }) =>
          total === 0 ? (
            <Empty title="No runs yet">
              <Link href="/data">Upload flights and weather</Link> if there are none, then start a retrain.
            </Empty>
          ) : (
            <>
              <RunTable runs={items} chosen={chosen} onChoose={setChosen} />
              <Pager paging={paging} total={total} />
            </>
          )
        }
      </Loaded>
    </Panel>
  );
}

export function RunsPage() {
  return (
    <Page
      title="Runs"
      lead="A run trains a new version of a model and scores it on flights that it never saw."
      actions={<StartRun />}
    >
      <Runs />
    </Page>
  );
}

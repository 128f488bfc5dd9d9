import { Link } from 'wouter';
import { api, WHOLE_LIST } from '../../api/client';
import type { ModelEvent, ModelOverview, ModelVersion } from '../../api/generated/schema';
import { score } from '../../text/format';
import { Badge, type Looks } from '../../ui/badge';
import { Loaded } from '../../ui/loaded';
import { Panel } from '../../ui/page';
import { PAGED, Pager, usePaging } from '../../ui/paging';
import { type Column, figure, Table } from '../../ui/table';
import { Ago } from '../../ui/time';
import { Promote, Shadow } from './controls';

const STATES: Looks<ModelVersion['state']> = {
  serving: { label: 'Serving', tone: 'good' },
  candidate: { label: 'Being compared', tone: 'info' },
  held: { label: 'Waiting for you', tone: 'warn' },
  rejected: { label: 'Did worse', tone: 'bad' },
  retired: { label: 'Retired', tone: 'plain' },
};

const DECISIONS: ModelEvent['action'][] = ['promoted', 'rolled_back', 'rejected', 'held'];

/** Why a version is where it is. `events` are newest first. */
function reasonFor({ version, state }: ModelVersion, events: ModelEvent[]): string | undefined {
  const decisions = events.filter(({ action }) => DECISIONS.includes(action));
  if (state !== 'retired') return decisions.find((event) => event.version === version)?.reason;
  const end = decisions.find(
    ({ previousVersion, action }) =>
      previousVersion === version && action !== 'rejected' && action !== 'held',
  );
  return end && `${end.action === 'promoted' ? 'Replaced by' : 'Rolled back to'} version ${end.version}`;
}

function columnsFor(model: ModelOverview, events: ModelEvent[]): Column<ModelVersion>[] {
  return [
    {
      title: 'Version',
      cell: ({ version, runId }) => (
        <>
          <b>{version}</b>
          <small>{runId ? <Link href={`/runs/${runId}`}>Run&nbsp;{runId}</Link> : 'Imported'}</small>
        </>
      ),
    },
    {
      title: 'State',
      cell: ({ state, version }) => (
        <>
          <Badge {...STATES[state]} />{' '}
          {version === model.shadowVersion && <Badge label="Shadow" tone="info" />}
        </>
      ),
    },
    { title: 'Why', kind: 'prose', cell: (version) => reasonFor(version, events) },
    figure('ROC area', ({ summary }) => score(summary.holdout?.aucRoc)),
    figure('Brier score', ({ summary }) => score(summary.holdout?.brier)),
    { title: 'Made', cell: ({ createdAt }) => <Ago at={createdAt} /> },
    {
      title: 'Actions',
      kind: 'actions',
      cell: (candidate) =>
        candidate.state !== 'serving' && (
          <>
            {candidate.version !== model.shadowVersion && <Shadow model={model} candidate={candidate} />}
            <Promote model={model} candidate={candidate} />
          </>
        ),
    },
  ];
}

export function Versions({ model }: { model: ModelOverview }) {
  const paging = usePaging(10);
  const path = { name: model.name };
  const versions = api.useQuery(
    'get',
    '/v1/models/{name}/versions',
    {
      params: { path, query: paging.query },
    },
    PAGED,
  );
  const events = api.useQuery('get', '/v1/models/{name}/history', { params: { path, ...WHOLE_LIST.params } });
  return (
    <Panel title="Versions" lead="Figures are of each version's own hold-out.">
      <Loaded query={versions}>
        {({ items, total }) => (
          <>
            <Table
              label="Versions"
              stacks
              rows={items}
              keyOf={({ version }) => version}
              columns={columnsFor(model, events.data?.items ?? [])}
            />
            <Pager paging={paging} total={total} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

import { api } from '../../api/client';
import type { ModelEvent } from '../../api/generated/schema';
import { count } from '../../text/format';
import { QUALITY_METRICS } from '../../text/metrics';
import { period } from '../../text/time';
import { Disclosure } from '../../ui/disclosure';
import { Loaded } from '../../ui/loaded';
import { MetricTable } from '../../ui/metric-table';
import { Panel } from '../../ui/page';
import { PAGED, Pager, usePaging } from '../../ui/paging';
import { type Column, Table } from '../../ui/table';
import { Ago } from '../../ui/time';

const ACTIONS: Record<ModelEvent['action'], string> = {
  promoted: 'Promoted',
  rolled_back: 'Rolled back to',
  rejected: 'Did not promote',
  held: 'Held back',
  pinned: 'Pinned',
  unpinned: 'Unpinned',
  shadow_started: 'Started shadow',
  shadow_stopped: 'Stopped shadow',
};

function Grounds({ reason, comparison, version, previousVersion }: ModelEvent) {
  return (
    <>
      {reason}
      {comparison && (
        <Disclosure
          summary={`Compared on ${count(comparison.candidate.rows)} flights, ${period(comparison.from, comparison.to)}`}
        >
          <MetricTable
            label={`Comparison of version ${version}`}
            metrics={QUALITY_METRICS}
            sides={[
              [`Version ${previousVersion}`, comparison.serving],
              [`Version ${version}`, comparison.candidate],
            ]}
          />
        </Disclosure>
      )}
    </>
  );
}

const COLUMNS: Column<ModelEvent>[] = [
  { title: 'When', cell: ({ at }) => <Ago at={at} exact /> },
  { title: 'What', cell: ({ action, version }) => `${ACTIONS[action]} version ${version}` },
  { title: 'By', cell: ({ actor }) => (actor === 'flightcast' ? 'Flightcast itself' : actor) },
  { title: 'Why', kind: 'prose', cell: (event) => <Grounds {...event} /> },
];

export function History({ name }: { name: string }) {
  const paging = usePaging(10);
  const events = api.useQuery(
    'get',
    '/v1/models/{name}/history',
    {
      params: { path: { name }, query: paging.query },
    },
    PAGED,
  );
  return (
    <Panel title="History">
      <Loaded query={events}>
        {({ items, total }) => (
          <>
            <Table label="History" stacks rows={items} keyOf={({ id }) => id} columns={COLUMNS} />
            <Pager paging={paging} total={total} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

import { useState } from 'react';
import { api } from '../../api/client';
import { Select } from '../../ui/field';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Page } from '../../ui/page';
import { PAGED, Pager, usePaging } from '../../ui/paging';
import { AlertTable } from './alert-table';

const STATES = [
  ['open', 'Open'],
  ['acknowledged', 'Acknowledged'],
  ['resolved', 'Resolved'],
] as const;
type State = (typeof STATES)[number][0];

function AlertList({ state }: { state?: State }) {
  const paging = usePaging();
  const alerts = api.useQuery('get', '/v1/alerts', { params: { query: { ...paging.query, state } } }, PAGED);
  return (
    <Loaded query={alerts}>
      {({ items, total }) => (
        <>
          {items.length > 0 ? (
            <AlertTable alerts={items} />
          ) : (
            <Empty title={state ? `No ${state} alerts` : 'No alerts'}>
              There is nothing to do. Drift, stale feeds, failed runs and versions that were not promoted
              appear here.
            </Empty>
          )}
          <Pager paging={paging} total={total} />
        </>
      )}
    </Loaded>
  );
}

export function AlertsPage() {
  const [state, setState] = useState<State>();
  return (
    <Page
      title="Alerts"
      lead="Acknowledge an alert to say that it has been seen. It resolves by itself when its cause goes away."
    >
      <div className="panel">
        <div className="filters">
          <Select
            label="Show"
            name="state"
            options={[['', 'All alerts'], ...STATES]}
            onChange={({ target }) => setState(STATES.find(([value]) => value === target.value)?.[0])}
          />
        </div>
        <AlertList key={state} state={state} />
      </div>
    </Page>
  );
}

import { useState } from 'react';
import { Link } from 'wouter';
import { api } from '../../api/client';
import type { DriftOverview } from '../../api/generated/schema';
import { count } from '../../text/format';
import { Badge } from '../../ui/badge';
import { Select } from '../../ui/field';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Page, Panel } from '../../ui/page';
import { PAGED, Pager, usePaging } from '../../ui/paging';
import { type Column, figure, Table } from '../../ui/table';
import { Ago } from '../../ui/time';
import { mainModelOf, NoModel, useModelOptions, useModels } from '../models/model-list';
import { CheckDrift } from './check-drift';
import { DRIFT_STATUSES, SOURCES, windowOf } from './status';
import { Trend } from './trend';

const COLUMNS: Column<DriftOverview>[] = [
  {
    title: 'Report',
    cell: (report) => (
      <>
        <Link href={`/drift/${report.id}`}>{windowOf(report)}</Link>
        <small>{SOURCES[report.source]}</small>
      </>
    ),
  },
  { title: 'Verdict', cell: ({ status }) => <Badge {...DRIFT_STATUSES[status]} /> },
  { title: 'Summary', kind: 'prose', cell: ({ summary }) => summary },
  figure('Version', ({ model }) => model.version),
  figure('Flights', ({ rows }) => count(rows)),
  { title: 'Checked', cell: ({ createdAt }) => <Ago at={createdAt} /> },
];

function Reports({ model }: { model: string }) {
  const paging = usePaging(30);
  return (
    <Loaded
      query={api.useQuery(
        'get',
        '/v1/drift-reports',
        { params: { query: { model, ...paging.query } } },
        PAGED,
      )}
    >
      {({ items, total }) => (
        <>
          <Trend reports={items} />
          <Panel title={`Reports on ${model}`}>
            {total === 0 ? (
              <Empty title="No reports yet">
                Check for drift now, or <Link href="/schedules">schedule a daily check</Link>.
              </Empty>
            ) : (
              <Table label="Drift reports" stacks rows={items} columns={COLUMNS} />
            )}
            <Pager paging={paging} total={total} />
          </Panel>
        </>
      )}
    </Loaded>
  );
}

export function DriftPage() {
  const models = useModels();
  const options = useModelOptions();
  const [chosen, setChosen] = useState<string>();
  const model = chosen ?? mainModelOf(models.data?.items ?? [])?.name;
  return (
    <Page
      title="Drift"
      lead="Whether today's flights still look like those that the model learnt from."
      actions={model && <CheckDrift model={model} />}
    >
      {options.length > 1 && (
        <div className="filters">
          <Select
            label="Reports on"
            name="model"
            value={model}
            options={options}
            onChange={({ target }) => setChosen(target.value)}
          />
        </div>
      )}
      <Loaded query={models}>
        {() =>
          model ? (
            <Reports key={model} model={model} />
          ) : (
            <div className="panel">
              <NoModel />
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}

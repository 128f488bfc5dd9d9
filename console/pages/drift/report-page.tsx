import { Link } from 'wouter';
import { api, ONCE } from '../../api/client';
import type { DriftReport, Finding } from '../../api/generated/schema';
import { count, counted } from '../../text/format';
import { QUALITY_METRICS } from '../../text/metrics';
import { dayAndTime } from '../../text/time';
import { Badge } from '../../ui/badge';
import { Facts } from '../../ui/facts';
import { Loaded } from '../../ui/loaded';
import { MetricTable } from '../../ui/metric-table';
import { Notes } from '../../ui/notice';
import { Page, Panel } from '../../ui/page';
import { type Column, Table } from '../../ui/table';
import { ModelLink } from '../models/model-list';
import { StartRun } from '../runs/start-run';
import { DistributionChart } from './distribution';
import { Features } from './features';
import { DRIFT_STATUSES, SOURCES, windowOf } from './status';

const KINDS: Record<Finding['kind'], { label: string; remedy: string }> = {
  silent_station: { label: 'Silent station', remedy: 'Check the weather feed' },
  missing: { label: 'Missing input', remedy: 'Check the feed that gives it' },
  unseen: { label: 'New to the model', remedy: 'Retrain on recent flights' },
  shift: { label: 'Input has shifted', remedy: 'Check its source, then retrain' },
  score_shift: { label: 'Predictions have shifted', remedy: 'See which inputs moved' },
  performance: { label: 'Quality has fallen', remedy: 'Retrain on recent flights' },
};

const FINDING_COLUMNS: Column<Finding>[] = [
  {
    title: 'Duration',
    cell: ({ persistent }) => (
      <Badge label={persistent ? 'Lasting' : 'Brief'} tone={persistent ? 'bad' : 'warn'} />
    ),
  },
  { title: 'Kind', cell: ({ kind }) => KINDS[kind].label },
  { title: 'Finding', kind: 'prose', cell: ({ message }) => message },
  {
    title: 'What to do',
    cell: ({ kind, persistent }) => (persistent ? KINDS[kind].remedy : 'See whether it lasts'),
  },
];

function Verdict({ report }: { report: DriftReport }) {
  const { status, summary, model, source, rows, reference, createdAt, notes } = report;
  return (
    <Panel title={windowOf(report)} actions={status === 'drift' && <StartRun experiment={model.name} />}>
      <p>
        <Badge {...DRIFT_STATUSES[status]} /> {summary}
      </p>
      {status === 'not_enough_data' && (
        <p>
          <Link href="/drift">Check again</Link> over more days, or on stored flights.
        </p>
      )}
      <Facts
        facts={{
          Model: <ModelLink {...model} />,
          Source: SOURCES[source],
          Checked: counted(rows, 'flight'),
          ...(reference && {
            Reference: `${counted(reference.rows, 'flight')} of ${counted(reference.days, 'day')}${reference.sameSeason ? ' at this time of year' : ''}`,
          }),
          Made: dayAndTime(createdAt),
        }}
      />
      <Notes notes={notes} />
    </Panel>
  );
}

function Quality({ performance: { realised, estimated } }: DriftReport) {
  if (!realised && !estimated) return null;
  return (
    <Panel
      title="Quality in these days"
      lead={estimated && 'The estimate is for flights whose outcome is not known yet.'}
    >
      <MetricTable
        label="Quality"
        metrics={QUALITY_METRICS}
        sides={[
          [`Realised, ${count(realised?.rows)} flights`, realised],
          [`Estimated, ${count(estimated?.rows)} flights`, estimated],
        ]}
      />
    </Panel>
  );
}

function Report({ id }: { id: number }) {
  return (
    <Loaded query={api.useQuery('get', '/v1/drift-reports/{id}', { params: { path: { id } } }, ONCE)}>
      {(report) => (
        <>
          <Verdict report={report} />
          {report.findings.length > 0 && (
            <Panel title="Findings" lead="A lasting finding holds even without its two worst days.">
              <Table label="Findings" stacks rows={report.findings} columns={FINDING_COLUMNS} />
            </Panel>
          )}
          {report.features.length > 0 && <Features features={report.features} />}
          <div className="columns">
            {report.score && (
              <Panel title="Predicted chances" actions={<Badge {...DRIFT_STATUSES[report.score.status]} />}>
                <DistributionChart title="Predicted chance" distribution={report.score} />
              </Panel>
            )}
            <Quality {...report} />
          </div>
        </>
      )}
    </Loaded>
  );
}

export function ReportPage({ id }: { id: number }) {
  return (
    <Page title={`Drift report ${id}`} parent={{ href: '/drift', label: 'Drift' }}>
      <Report id={id} />
    </Page>
  );
}

import { Link } from 'wouter';
import { client } from '../../api/client';
import type { Alert } from '../../api/generated/schema';
import { humanise } from '../../text/format';
import { QuickAction } from '../../ui/action';
import { Badge, type Looks } from '../../ui/badge';
import { Table } from '../../ui/table';
import { Ago } from '../../ui/time';

const SEVERITIES: Looks<Alert['severity']> = {
  info: { label: 'Note', tone: 'info' },
  warning: { label: 'Warning', tone: 'warn' },
  critical: { label: 'Critical', tone: 'bad' },
};

/** Where to look next, for the kinds known here. */
const KINDS: Record<string, { title: string; href: string } | undefined> = {
  drift: { title: 'Drift', href: '/drift' },
  candidate_rejected: { title: 'New version not promoted', href: '/models' },
  model_damaged: { title: 'Model cannot be loaded', href: '/models' },
  run_failed: { title: 'Run failed', href: '/runs' },
  schedule_failed: { title: 'Schedule failed', href: '/schedules' },
  feed_stale: { title: 'Feed is stale', href: '/' },
};

function Description({ kind, subject, message }: Alert) {
  const known = KINDS[kind];
  return (
    <>
      <b>{known ? <Link href={known.href}>{known.title}</Link> : humanise(kind)}</b> · {subject}
      <p>{message}</p>
    </>
  );
}

function Handling({ id, resolvedAt, superseded, acknowledgedAt, acknowledgedBy }: Alert) {
  if (resolvedAt) {
    return (
      <span className="muted">
        {superseded ? 'Superseded by a newer alert' : 'Resolved'} <Ago at={resolvedAt} />
      </span>
    );
  }
  if (acknowledgedAt) {
    return (
      <span className="muted">
        Acknowledged by {acknowledgedBy} <Ago at={acknowledgedAt} />
      </span>
    );
  }
  async function acknowledge() {
    await client.POST('/v1/alerts/{id}/acknowledge', { params: { path: { id } } });
    return 'The alert is acknowledged.';
  }
  return <QuickAction label="Acknowledge" subject={`alert ${id}`} needs="admin" perform={acknowledge} />;
}

export function AlertTable({ alerts }: { alerts: Alert[] }) {
  return (
    <Table
      label="Alerts"
      stacks
      rows={alerts}
      keyOf={({ id }) => id}
      columns={[
        { title: 'Severity', cell: ({ severity }) => <Badge {...SEVERITIES[severity]} /> },
        { title: 'Alert', kind: 'prose', cell: (alert) => <Description {...alert} /> },
        { title: 'Raised', cell: ({ raisedAt }) => <Ago at={raisedAt} /> },
        { title: 'Handling', kind: 'actions', cell: (alert) => <Handling {...alert} /> },
      ]}
    />
  );
}

import { client } from '../../api/client';
import type { RunSummary } from '../../api/generated/schema';
import { duration, wholePercent } from '../../text/format';
import { Action } from '../../ui/action';
import { Badge, type Looks } from '../../ui/badge';

export const WATCH_MS = 1000;

const STATUSES: Looks<RunSummary['status']> = {
  queued: { label: 'Queued', tone: 'plain' },
  running: { label: 'Running', tone: 'info' },
  succeeded: { label: 'Succeeded', tone: 'good' },
  failed: { label: 'Failed', tone: 'bad' },
  cancelled: { label: 'Cancelled', tone: 'plain' },
};

export const TRIGGERS: Record<RunSummary['trigger'], string> = {
  command: 'from the command line',
  api: 'from the console or API',
  schedule: 'by its schedule',
  drift: 'because of drift',
};

export const isUnderWay = ({ status }: RunSummary) => status === 'queued' || status === 'running';

export function timeTaken({ startedAt, finishedAt }: RunSummary): string | undefined {
  return startedAt && finishedAt
    ? duration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000)
    : undefined;
}

export const RunBadge = ({ run }: { run: RunSummary }) => <Badge {...STATUSES[run.status]} />;

export function RunProgress({ run: { id, progress, status } }: { run: RunSummary }) {
  const doing = progress ? [progress.step, progress.detail].filter(Boolean).join(': ') : 'Starting';
  const left = progress?.secondsRemaining ? `, about ${duration(progress.secondsRemaining)} left` : '';
  return (
    <div>
      <progress aria-label={`Progress of run ${id}`} value={progress?.fraction ?? 0} />
      <small>
        {status === 'running'
          ? `${doing}. ${wholePercent(progress?.fraction ?? 0)} done${left}`
          : 'Waiting for a worker to be free'}
      </small>
    </div>
  );
}

export function CancelRun({ run: { id } }: { run: RunSummary }) {
  async function cancel() {
    await client.POST('/v1/runs/{id}/cancel', { params: { path: { id } } });
    return `Run ${id} is cancelled.`;
  }
  return (
    <Action
      label="Cancel"
      subject={`run ${id}`}
      look="danger"
      title={`Cancel run ${id}?`}
      confirm="Cancel the run"
      perform={cancel}
    >
      <p>Its work so far is lost. The serving model stays as it is.</p>
    </Action>
  );
}

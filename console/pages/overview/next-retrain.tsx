import { Link } from 'wouter';
import { api, WHOLE_LIST } from '../../api/client';
import type { RunSummary, Schedule } from '../../api/generated/schema';
import { wholePercent } from '../../text/format';
import { dayAndTime } from '../../text/time';
import { Ago } from '../../ui/time';
import { type Reading, unknown } from './reading';

/** A worker takes a tick within seconds of its time. */
const OVERDUE_MS = 60_000;

function useRunWith(experiment: string, status: RunSummary['status']): RunSummary | undefined {
  return api.useQuery('get', '/v1/runs', { params: { query: { experiment, status, limit: 1 } } }).data
    ?.items[0];
}

function readingOfRun({ id, status, progress }: RunSummary): Reading {
  const [value, detail] =
    status === 'queued'
      ? ['Queued', 'waiting for a worker']
      : ['Under way', `${wholePercent(progress?.fraction ?? 0)} done`];
  return { value, note: <Link href={`/runs/${id}`}>{`Run ${id}, ${detail}`}</Link> };
}

function readingOfSchedule(schedule: Schedule, readAt: number): Reading {
  const { nextRunAt, onlyWithNewData, lastRunAt, lastOutcome } = schedule;
  if (!nextRunAt) return { value: 'Turned off', note: <Link href="/schedules">See the schedule</Link> };
  const isOverdue = readAt - Date.parse(nextRunAt) > OVERDUE_MS;
  return {
    value: isOverdue ? <span className="toned warn">Overdue</span> : <Ago at={nextRunAt} />,
    note: (
      <>
        <Link href="/schedules">{dayAndTime(nextRunAt)}</Link>
        {isOverdue && <small>Check that a worker is running.</small>}
        {onlyWithNewData && <small>Only if flights have changed.</small>}
        {lastRunAt && (
          <small>
            Last time, <Ago at={lastRunAt} />: {lastOutcome ?? 'Under way'}
          </small>
        )}
      </>
    ),
  };
}

export function useNextRetrain(experiment: string): Reading {
  const schedules = api.useQuery('get', '/v1/schedules', WHOLE_LIST);
  const [running, queued] = [useRunWith(experiment, 'running'), useRunWith(experiment, 'queued')];
  const run = running ?? queued;
  if (run) return readingOfRun(run);
  if (!schedules.data) return unknown(schedules);
  const schedule = schedules.data.items.find(
    (one) => one.experiment === experiment && one.task === 'retrain',
  );
  return schedule
    ? readingOfSchedule(schedule, schedules.dataUpdatedAt)
    : { value: 'None planned', note: <Link href="/schedules">Set a schedule</Link> };
}

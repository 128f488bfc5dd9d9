import { Link } from 'wouter';
import { api, WHOLE_LIST } from '../../api/client';
import type { ModelOverview } from '../../api/generated/schema';
import { count, NONE, score, wholePercent } from '../../text/format';
import { dayAndTime } from '../../text/time';
import { type Tile, Tiles } from '../../ui/facts';
import { Ago } from '../../ui/time';
import { DRIFT_STATUSES, windowOf } from '../drift/status';
import { useLiveQuality } from '../models/live-quality';
import { useOpenAlerts } from '../alerts/open-alerts';

type Reading = Omit<Tile, 'label'>;

const unknown = ({ isError }: { isError: boolean }): Reading => ({
  value: NONE,
  note: isError ? 'Could not be read' : 'Loading…',
});

function useRealised({ name, serving }: ModelOverview): Reading {
  const quality = useLiveQuality(name);
  if (!quality.data) return unknown(quality);
  const holdout = `${score(serving.summary.holdout?.aucRoc)} on the hold-out`;
  const { realised } = quality.data;
  return realised?.aucRoc == null
    ? { value: 'Not known', note: holdout }
    : { value: score(realised.aucRoc), note: `${count(realised.rows)} flights; ${holdout}` };
}

function useDrift({ name: model, servingVersion }: ModelOverview): Reading {
  const reports = api.useQuery('get', '/v1/drift-reports', { params: { query: { model, limit: 20 } } });
  if (!reports.data) return unknown(reports);
  // The newest check may have looked at old flights.
  const [latest] = reports.data.items
    .filter((report) => report.model.version === servingVersion)
    .sort((a, b) => Date.parse(b.to) - Date.parse(a.to));
  if (!latest) return { value: 'Not checked', note: <Link href="/drift">Check for drift</Link> };
  const { label, tone } = DRIFT_STATUSES[latest.status];
  return {
    value: <span className={`toned ${tone}`}>{label}</span>,
    note: <Link href={`/drift/${latest.id}`}>{windowOf(latest)}</Link>,
  };
}

function useNextRetrain(experiment: string): Reading {
  const schedules = api.useQuery('get', '/v1/schedules', WHOLE_LIST);
  const runs = api.useQuery('get', '/v1/runs', {
    params: { query: { experiment, status: 'running', limit: 1 } },
  });
  const running = runs.data?.items[0];
  if (running) {
    const note = `Run ${running.id}, ${wholePercent(running.progress?.fraction ?? 0)} done`;
    return { value: 'Under way', note: <Link href={`/runs/${running.id}`}>{note}</Link> };
  }
  if (!schedules.data) return unknown(schedules);
  const at = schedules.data.items.find(
    (one) => one.experiment === experiment && one.task === 'retrain',
  )?.nextRunAt;
  return {
    value: at ? <Ago at={at} /> : 'None planned',
    note: <Link href="/schedules">{at ? dayAndTime(at) : 'Set a schedule'}</Link>,
  };
}

function useAlertCount(): Reading {
  const alerts = useOpenAlerts();
  if (!alerts.data) return unknown(alerts);
  const { total } = alerts.data;
  return total > 0
    ? { value: <span className="toned bad">{count(total)}</span>, note: 'Not acknowledged yet' }
    : { value: 'None', note: 'Nothing to acknowledge' };
}

export function Headlines({ model }: { model: ModelOverview }) {
  const trained = {
    value: <Ago at={model.serving.createdAt} />,
    note: `${model.name}, version ${model.servingVersion}`,
  };
  return (
    <Tiles
      tiles={[
        { label: 'Model trained', ...trained },
        { label: 'Realised ROC area', ...useRealised(model) },
        { label: 'Drift', ...useDrift(model) },
        { label: 'Next retrain', ...useNextRetrain(model.name) },
        { label: 'Open alerts', ...useAlertCount() },
      ]}
    />
  );
}

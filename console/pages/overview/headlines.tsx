import { Link } from 'wouter';
import { api } from '../../api/client';
import type { ModelOverview } from '../../api/generated/schema';
import { count, score } from '../../text/format';
import { Tiles } from '../../ui/facts';
import { Ago } from '../../ui/time';
import { DRIFT_STATUSES, windowOf } from '../drift/status';
import { useLiveQuality } from '../models/live-quality';
import { useOpenAlerts } from '../alerts/open-alerts';
import { useNextRetrain } from './next-retrain';
import { type Reading, unknown } from './reading';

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

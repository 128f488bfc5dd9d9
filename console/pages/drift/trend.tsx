import type { DriftOverview } from '../../api/generated/schema';
import { ChartPanel } from '../../charts/chart-panel';
import { count, score } from '../../text/format';
import { day, lastMomentBefore } from '../../text/time';

export function Trend({ reports }: { reports: DriftOverview[] }) {
  const judged = reports
    .filter(({ status }) => status !== 'not_enough_data')
    .sort((a, b) => Date.parse(a.to) - Date.parse(b.to) || a.id - b.id);
  if (judged.length < 2) return null;
  const x = { title: 'Last day checked', categories: judged.map(({ to }) => day(lastMomentBefore(to))) };
  const findings = (persistent: boolean) =>
    judged.map((report) => report.findings.filter((finding) => finding.persistent === persistent).length);
  const areas = (kind: 'realised' | 'estimated') =>
    judged.map(({ performance }) => performance[kind]?.aucRoc ?? null);
  const quality = [
    { name: 'Realised', look: 'line' as const, values: areas('realised') },
    { name: 'Estimated before outcomes', look: 'line' as const, values: areas('estimated') },
  ];
  return (
    <div className="columns">
      <ChartPanel
        title="Findings over time"
        lead="Only a lasting finding counts as drift."
        figure={{
          x,
          y: { title: 'Findings', format: count, wholeNumbers: true },
          series: [
            { name: 'Brief', look: 'stacked', values: findings(false) },
            { name: 'Lasting', look: 'stacked', values: findings(true) },
          ],
        }}
      />
      <ChartPanel
        title="Quality over time"
        lead="How well late flights ranked first; higher is better."
        figure={{ x, y: { title: 'ROC area', format: score, range: 'fit' }, series: quality }}
      />
    </div>
  );
}

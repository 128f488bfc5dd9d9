import { api, ONCE, WHOLE_LIST } from '../../api/client';
import type { MonthCoverage } from '../../api/generated/schema';
import { Chart } from '../../charts/chart';
import { compact, count } from '../../text/format';
import { month } from '../../text/time';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Panel } from '../../ui/page';

/** The service counts every row for this. */
const useCoverage = () => api.useQuery('get', '/v1/coverage', WHOLE_LIST, ONCE);

/** From the first month to the last, so that a gap shows as one. */
function monthsSpanning(stored: MonthCoverage[]): string[] {
  const months = [];
  const last = new Date(stored.at(-1)!.month);
  for (const date = new Date(stored[0]!.month); date <= last; date.setUTCMonth(date.getUTCMonth() + 1))
    months.push(date.toISOString().slice(0, 7));
  return months;
}

function CoverageCharts({ stored }: { stored: MonthCoverage[] }) {
  const months = monthsSpanning(stored);
  const byMonth = new Map(stored.map((counts) => [counts.month, counts]));
  const series = (name: string, read: (counts: MonthCoverage) => number) => ({
    name,
    look: 'stacked' as const,
    values: months.map((key) => byMonth.get(key)).map((counts) => (counts ? read(counts) : 0)),
  });
  const x = { title: 'Month (UTC)', categories: months.map(month) };
  const counting = (title: string) => ({ title, format: count, tickFormat: compact, wholeNumbers: true });
  const flights = [
    series('With an arrival time', (counts) => counts.flightsWithOutcome),
    series('Without', (counts) => counts.flights - counts.flightsWithOutcome),
  ];
  const weather = [
    series('Reports', (counts) => counts.observations),
    series('Forecasts', (counts) => counts.forecasts),
  ];
  return (
    <div className="columns">
      <Chart title="Flights by month" figure={{ x, y: counting('Flights'), series: flights }} />
      <Chart
        title="Weather by month"
        figure={{ x, y: counting('Weather reports and forecasts'), series: weather }}
      />
    </div>
  );
}

export function Coverage() {
  return (
    <Panel
      title="Coverage by month"
      lead="Models learn from flights with an arrival time, and do better where there is weather too."
    >
      <Loaded query={useCoverage()}>
        {({ items }) =>
          items.length > 0 ? (
            <CoverageCharts stored={items} />
          ) : (
            <Empty title="No flights or weather yet">Each month appears here once you upload it.</Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}

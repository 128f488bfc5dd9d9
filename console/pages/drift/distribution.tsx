import type { Distribution } from '../../api/generated/schema';
import { Chart } from '../../charts/chart';
import { percent } from '../../text/format';
import { Empty } from '../../ui/notice';

export function DistributionChart({
  title,
  distribution: { histogram },
}: {
  title: string;
  distribution: Distribution;
}) {
  if (histogram.length === 0)
    return <Empty title="No values">This input was missing throughout. Check its feed.</Empty>;
  return (
    <Chart
      title={`${title}, reference and current`}
      figure={{
        x: { title, categories: histogram.map(({ label }) => label) },
        y: { title: 'Share of flights', format: percent },
        series: [
          { name: 'Reference', look: 'bar', values: histogram.map(({ reference }) => reference) },
          { name: 'Current', look: 'bar', values: histogram.map(({ current }) => current) },
        ],
      }}
    />
  );
}

import { score } from '../text/format';
import { type Metric, METRICS } from '../text/metrics';
import { type Column, figure, Table } from './table';

type Figures = Partial<Record<Metric, number | null>>;

interface MetricTableProps {
  label: string;
  metrics: readonly Metric[];
  sides: [title: string, figures: Figures | null | undefined][];
  extra?: Column<Metric>;
}

/** Measurements side by side, with what each metric means. A side without figures is left out. */
export function MetricTable({ label, metrics, sides, extra }: MetricTableProps) {
  const name = (metric: Metric) => (
    <>
      {METRICS[metric].label}
      <small className="meaning">{METRICS[metric].meaning}</small>
    </>
  );
  const columns = [
    { title: 'Metric', cell: name },
    ...sides.flatMap(([title, figures]) =>
      figures ? [figure(title, (metric: Metric) => score(figures[metric]))] : [],
    ),
    ...(extra ? [extra] : []),
  ];
  return <Table label={label} rows={metrics} columns={columns} />;
}

/** A column for each metric, where the rows are measurements. */
export function metricColumns<Row extends Figures>(metrics: readonly Metric[]): Column<Row>[] {
  return metrics.map((metric) => figure(METRICS[metric].label, (row: Row) => score(row[metric])));
}

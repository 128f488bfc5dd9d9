import { lazy, Suspense } from 'react';
import { NONE } from '../text/format';
import { Disclosure } from '../ui/disclosure';
import { figure as figureColumn, Table } from '../ui/table';
import { type CategoryFigure, type Figure, hasCategories, type PointFigure } from './figure';

// The chart library is most of the console's weight, so it loads when a chart is first shown.
const Plot = lazy(() => import('./plot'));

function CategoryTable({ title, figure: { x, y, series } }: { title: string; figure: CategoryFigure }) {
  const columns = series.map(({ name, values }) =>
    figureColumn(name, (place: number) => (values[place] == null ? NONE : y.format(values[place]))),
  );
  return (
    <Table
      label={title}
      rows={[...x.categories.keys()]}
      columns={[{ title: x.title, cell: (place) => x.categories[place] }, ...columns]}
    />
  );
}

function PointTable({ title, figure: { x, y, series } }: { title: string; figure: PointFigure }) {
  const rows = series.flatMap(({ name, look, points }) =>
    look === 'guide' ? [] : points.map((point) => ({ name, point })),
  );
  return (
    <Table<(typeof rows)[number]>
      label={title}
      rows={rows}
      columns={[
        { title: 'Series', cell: ({ name }) => name },
        figureColumn(x.title, ({ point }) => x.format(point[0])),
        figureColumn(y.title, ({ point }) => y.format(point[1])),
      ]}
    />
  );
}

/** A chart, and the same numbers as a table. */
export function Chart({ title, figure }: { title: string; figure: Figure }) {
  return (
    <div className="chart">
      <div role="img" aria-label={`${title}. ${figure.y.title} by ${figure.x.title}. A table follows.`}>
        <Suspense fallback={<div className="plot loading" />}>
          <Plot figure={figure} />
        </Suspense>
      </div>
      <Disclosure summary="Show as a table">
        {hasCategories(figure) ? (
          <CategoryTable title={title} figure={figure} />
        ) : (
          <PointTable title={title} figure={figure} />
        )}
      </Disclosure>
    </div>
  );
}

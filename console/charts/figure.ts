export interface Axis {
  title: string;
  format: (value: number) => string;
  /** A shorter form for the axis itself. */
  tickFormat?: (value: number) => string;
  /** By default from zero to what the data needs; `fit` leaves zero out. */
  range?: [min: number, max: number] | 'fit';
  wholeNumbers?: boolean;
}

interface Series {
  name: string;
  /** A `guide` is a dashed line to compare with, and is not data. */
  look: 'bar' | 'stacked' | 'line' | 'curve' | 'guide';
}

/** Values over named places: months, bins, reports. */
export interface CategoryFigure {
  x: { title: string; categories: string[] };
  y: Axis;
  series: (Series & { values: (number | null)[] })[];
}

/** Points between two numeric axes. */
export interface PointFigure {
  x: Axis;
  y: Axis;
  series: (Series & { points: [x: number, y: number][] })[];
}

export type Figure = CategoryFigure | PointFigure;

export const hasCategories = (figure: Figure): figure is CategoryFigure => 'categories' in figure.x;

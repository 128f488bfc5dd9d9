import type { AllHyperparameters, Hyperparameters } from '../hyperparameters.js';

/** Each hyperparameter takes a value or a list of them. */
export type Grid = {
  [Name in keyof AllHyperparameters]?: AllHyperparameters[Name] | readonly AllHyperparameters[Name][];
};

/** By name, so that the order of points does not depend on how the grid was stored. */
function axesOf(grid: Grid): [string, unknown[]][] {
  return Object.entries<unknown>(grid)
    .filter(([, values]) => values !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, values]) => [name, [...new Set([values].flat())]]);
}

export function gridSize(grid: Grid): number {
  return axesOf(grid).reduce((size, [, values]) => size * values.length, 1);
}

export function expandGrid(grid: Grid): Hyperparameters[] {
  return axesOf(grid).reduce<Hyperparameters[]>(
    (points, [name, values]) =>
      points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
}

import { percent, rounded } from '../../../aviation/features/wording.js';
import { groupBy } from '../../../common/maps.js';
import type { Distribution, Finding } from '../report-parts.dto.js';
import type { ColumnCheck } from './column-check.js';
import type { WatchedColumn } from './drift-input.js';

export type CheckedColumn = WatchedColumn & ColumnCheck;

export function shiftMessage(what: string, distribution: Distribution): string {
  const { mean, referenceMean, wasserstein, jensenShannon, limit } = distribution;
  const distance = `distance ${rounded(wasserstein ?? jensenShannon ?? 0, 2)}, limit ${rounded(limit ?? 0, 2)}`;
  return mean === null || referenceMean === null
    ? `The mix of ${what} has changed (${distance})`
    : `${what} averages ${rounded(mean, 2)}, against ${rounded(referenceMean, 2)} in history (${distance})`;
}

/** A feature's name without its hourly slot. */
export const quantityOf = (name: string) => name.replace(/_\d+h$/, '');

/** One finding for all the hourly slots of a quantity. */
export function shiftFindings(columns: CheckedColumn[]): Finding[] {
  return groupFindings(
    columns,
    'shift',
    ({ name }) => quantityOf(name),
    ({ name, distribution }) => shiftMessage(name, distribution),
  );
}

/** One finding for each kind of input, since a feed that stops empties many columns. */
export function missingFindings(columns: CheckedColumn[]): Finding[] {
  return groupFindings(
    columns,
    'missing',
    ({ factor }) => factor,
    ({ name, distribution: { missingRate, referenceMissingRate } }) =>
      `${name} is missing for ${percent(missingRate)} of flights, against ${percent(referenceMissingRate)} in history`,
  );
}

/** `columns` come most important first. Each group's finding is named after its first persistent column. */
function groupFindings(
  columns: CheckedColumn[],
  kind: 'shift' | 'missing',
  groupOf: (column: CheckedColumn) => string,
  describe: (column: CheckedColumn) => string,
): Finding[] {
  const affected = columns.flatMap((column, index) => (column[kind] ? index : []));
  return [...groupBy(affected, (index) => groupOf(columns[index]!)).values()].map((indexes) => {
    const group = indexes.map((index) => columns[index]!);
    const first = group.find((column) => column[kind]!.persistent) ?? group[0]!;
    const others = group.length > 1 ? `; so with ${group.length - 1} more of its kind` : '';
    return {
      kind,
      subject: first.name,
      features: group.map(({ name }) => name),
      persistent: first[kind]!.persistent,
      message: describe(first) + others,
    };
  });
}

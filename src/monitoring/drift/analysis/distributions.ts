import { rounded } from '../../../aviation/features/wording.js';
import {
  categoricalDrift,
  type ColumnDrift,
  numericDrift,
  summariseCategories,
  summariseNumbers,
} from '../../../ml/drift/drift.js';
import type { Distribution, HistogramBin } from '../report-parts.dto.js';
import { pick, type Rows } from './rows.js';

const LISTED_CATEGORIES = 15;
/** As in `numericDrift`. */
const LEAST_DEVIATION = 1e-3;

/** One column of a window beside its baseline. */
export interface Comparison {
  statistics: Omit<Distribution, 'status' | 'limit'>;
  standardDeviation: number;
  /** What the reported distance is divided by. */
  unit: number;
  /** The distance of some rows of the window from the baseline, in the unit of `DriftLimits.shift`. */
  distance: (rows: Rows) => number;
}

export function compareNumbers(baseline: Float32Array, values: Float32Array, rows: Rows): Comparison {
  const summary = summariseNumbers(baseline);
  const current = pick(values, rows);
  const present = current.filter(Number.isFinite);
  const counts = new Int32Array(summary.shares.length);
  for (const value of present) {
    const bin = summary.edges.findIndex((edge) => value <= edge);
    counts[bin < 0 ? summary.edges.length : bin]!++;
  }
  const hasBaseline = summary.points.values.length > 0;
  const histogram = summary.shares.map((reference, bin): HistogramBin => {
    const upTo = summary.edges[bin];
    const label = upTo === undefined ? `> ${rounded(summary.edges.at(-1) ?? 0, 2)}` : `≤ ${rounded(upTo, 2)}`;
    return { label, upTo, reference, current: counts[bin]! / Math.max(1, present.length) };
  });
  const drift = numericDrift(summary, current);
  const unit = Math.max(summary.standardDeviation, LEAST_DEVIATION);
  return {
    statistics: {
      ...statisticsOf(drift),
      mean: present.length > 0 ? present.reduce((sum, value) => sum + value, 0) / present.length : null,
      referenceMean: hasBaseline ? summary.mean : null,
      histogram: hasBaseline ? histogram : [],
    },
    standardDeviation: summary.standardDeviation,
    unit,
    distance: (some) =>
      ((some === rows ? drift : numericDrift(summary, pick(values, some))).wasserstein ?? 0) * unit,
  };
}

type Key = string | null;

export function compareCategories(baseline: Key[], keys: Key[], rows: Rows): Comparison {
  const summary = summariseCategories(baseline);
  const keysOf = (some: Rows) => some.map((row) => keys[row]);
  const current = summariseCategories(keysOf(rows));
  const share = ({ categories, shares }: typeof summary, key: string) => shares[categories.indexOf(key)] ?? 0;
  const bins = [...new Set([...summary.categories, ...current.categories])]
    .map((label) => ({ label, reference: share(summary, label), current: share(current, label) }))
    .sort((a, b) => Math.max(b.reference, b.current) - Math.max(a.reference, a.current));
  const others = bins.splice(LISTED_CATEGORIES);
  const total = (side: 'reference' | 'current') => others.reduce((sum, bin) => sum + bin[side], 0);
  if (others.length > 0)
    bins.push({ label: 'others', reference: total('reference'), current: total('current') });
  return {
    statistics: {
      ...statisticsOf(categoricalDrift(summary, keysOf(rows))),
      mean: null,
      referenceMean: null,
      histogram: bins,
    },
    standardDeviation: 0,
    unit: 1,
    distance: (some) => categoricalDrift(summary, keysOf(some)).jensenShannon ?? 0,
  };
}

function statisticsOf(drift: ColumnDrift) {
  const { psi, jensenShannon, wasserstein, missingRate, referenceMissingRate, unseenRate } = drift;
  return { psi, jensenShannon, wasserstein, missingRate, referenceMissingRate, unseenRate };
}

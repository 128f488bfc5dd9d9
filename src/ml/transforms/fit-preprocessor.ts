import { type Dataset, type Rows, sharedFloats, sharedIntegers, UnfitDataError } from '../dataset.js';
import type { Team } from '../threads/team.js';
import type { DenseColumn, OneHotColumn } from '../training-matrix.js';
import { hasMissing, indexCodes, indexNumbers } from './categories.js';
import { type CategoryIndex, type Encoder, indexer, writerOf } from './encoders.js';
import type { Transforms } from './options.js';
import { fitPca } from './pca.js';
import type { FittedPreprocessor } from './preprocessor.js';
import { fitScaling, type ScalingRules, UNSCALED } from './scaling.js';
import { TargetEncoder } from './target-encoder.js';

/** Smooths the rates that order a tree's categories, so that a rare one does not land at either end by chance. */
const ORDER_SMOOTHING = 20;

export interface PreprocessorFit {
  dataset: Dataset;
  /** The training rows, from which categories and target encoding are learnt. */
  rows: Rows;
  /** Those of them that the learner gets after balancing, on shared memory. Scaling and PCA are learnt from these. */
  fitRows: Rows;
  columns: number[];
  transforms: Transforms;
  isLinear: boolean;
  seed: number;
}

/** An encoder, and what it makes of `fitRows`. */
interface Encoded {
  encoder: Encoder;
  output: DenseColumn | OneHotColumn;
  isCategorical: boolean;
}

export async function fitPreprocessor(
  team: Team,
  fit: PreprocessorFit,
): Promise<{ preprocessor: FittedPreprocessor; columns: (DenseColumn | OneHotColumn)[] }> {
  const { dataset, transforms } = fit;
  const fitter = new ColumnFitter(fit);
  const all: Encoded[] = [];
  for (const column of fit.columns) {
    all.push(...fitter.encode(column));
    await team.checkpoint();
  }
  if (all.length === 0)
    throw new UnfitDataError(`No feature varies among the ${fit.rows.length} training rows.`);

  const projected = transforms.pca ? all.filter(({ isCategorical }) => !isCategorical) : [];
  const others = all.filter((encoded) => !projected.includes(encoded));
  const pcaColumns = projected.map(({ output }) => (output as DenseColumn).values);
  const pca =
    transforms.pca && projected.length > 0 ? await fitPca(team, pcaColumns, transforms.pca) : undefined;
  return {
    preprocessor: {
      version: 1,
      columns: dataset.columns.map(({ name, kind }) => ({ name, kind })),
      handleInvalid: transforms.handleInvalid,
      encoders: [...projected, ...others].map(({ encoder }) => encoder),
      projection: pca?.projection ?? null,
    },
    columns: [...(pca?.outputs.map((values) => ({ values })) ?? []), ...others.map(({ output }) => output)],
  };
}

class ColumnFitter {
  private readonly targetEncoder: TargetEncoder;
  private readonly scaling: ScalingRules;

  constructor(private readonly fit: PreprocessorFit) {
    const { dataset, rows, fitRows, transforms, isLinear, seed } = fit;
    const fillsMissing = isLinear || transforms.pca !== undefined;
    const automatic = fillsMissing ? 'standard' : 'none';
    this.scaling = { method: transforms.scaling === 'auto' ? automatic : transforms.scaling, fillsMissing };
    this.targetEncoder = new TargetEncoder(dataset, rows, fitRows, transforms.rateMode, seed);
  }

  /** Chooses and fits the encoders of a raw column. A constant column gets none. */
  encode(column: number): Encoded[] {
    const { dataset, rows, transforms } = this.fit;
    const { name, kind } = dataset.columns[column]!;
    const values = dataset.values[column]!;
    const index =
      kind === 'numeric'
        ? indexNumbers(values, rows, Math.max(2, transforms.maxCategories))
        : indexCodes(name, values, rows);
    const levelCount = index?.levels.length ?? Infinity;
    if (levelCount === 0 || (levelCount === 1 && !hasMissing(values, rows))) return [];

    // A numeric column with two values gives the same model whether or not it is treated as categorical.
    if (!index || (kind === 'numeric' && levelCount <= 2)) {
      const indicator = this.indicator(column, false);
      return levelCount === 1 && indicator.length > 0 ? indicator : [this.number(column), ...indicator];
    }
    if (kind === 'rate') return [this.rate(column, index), ...this.indicator(column, false)];
    if (this.fit.isLinear) return [this.oneHot(column, index), ...this.indicator(column, true)];
    return [this.orderedCategory(column, index)];
  }

  private number(column: number): Encoded {
    const encoder: Encoder = { type: 'number', column, ...UNSCALED };
    if (this.scaling.method === 'none' && !this.scaling.fillsMissing) {
      return {
        encoder,
        output: { values: this.fit.dataset.values[column]!, rows: this.fit.fitRows },
        isCategorical: false,
      };
    }
    const values = this.write(encoder);
    return {
      encoder: { ...encoder, ...fitScaling(values, this.scaling) },
      output: { values },
      isCategorical: false,
    };
  }

  /** A missing-value indicator, if the column has missing values that are imputed. */
  private indicator(column: number, isCategorical: boolean): Encoded[] {
    if (!this.scaling.fillsMissing || !hasMissing(this.fit.dataset.values[column]!, this.fit.fitRows))
      return [];
    const encoder: Encoder = { type: 'isMissing', column };
    return [{ encoder, output: { values: this.write(encoder) }, isCategorical }];
  }

  private rate(column: number, index: CategoryIndex): Encoded {
    const { rateSmoothing } = this.fit.transforms;
    const values = this.targetEncoder.crossFit(this.fit.dataset.values[column]!, index, rateSmoothing);
    const encoder = { ...this.labelRate(column, index, rateSmoothing), ...fitScaling(values, this.scaling) };
    return { encoder, output: { values }, isCategorical: false };
  }

  /** For trees: orders the categories by their rate of positives, so that a threshold splits them into two sets. */
  private orderedCategory(column: number, index: CategoryIndex): Encoded {
    const encoder = this.labelRate(column, index, ORDER_SMOOTHING);
    return { encoder, output: { values: this.write(encoder) }, isCategorical: true };
  }

  private labelRate(column: number, index: CategoryIndex, smoothing: number): Encoder {
    const rates = this.targetEncoder.fit(this.fit.dataset.values[column]!, index, smoothing);
    return {
      type: 'labelRate',
      column,
      index,
      rates,
      unseenRate: this.targetEncoder.overallRate,
      ...UNSCALED,
    };
  }

  private oneHot(column: number, index: CategoryIndex): Encoded {
    const { dataset, fitRows } = this.fit;
    const indexOf = indexer(index);
    const positions = sharedIntegers(fitRows.length);
    fitRows.forEach((row, i) => (positions[i] = indexOf(dataset.values[column]![row]!)));
    return {
      encoder: { type: 'oneHot', column, index },
      output: { positions, width: index.levels.length },
      isCategorical: true,
    };
  }

  private write(encoder: Encoder): Float32Array {
    const { dataset, fitRows } = this.fit;
    const raw = dataset.values[encoder.column]!;
    const write = writerOf(encoder);
    const values = sharedFloats(fitRows.length);
    for (let i = 0; i < fitRows.length; i++) write(raw[fitRows[i]!]!, values, i);
    return values;
  }
}

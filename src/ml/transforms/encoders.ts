/** A column's values by falling frequency in the training rows. A category's index is its place here. */
export interface CategoryIndex {
  levels: number[];
  counts: number[];
  /** The levels are measurements, not codes, so an unseen value counts as the nearest level. */
  isNumeric: boolean;
}

/** The input is (value − center) / scale. A missing value becomes `fill` first, or stays missing without one. */
export interface Scaling {
  center: number;
  scale: number;
  fill: number | null;
}

/** Turns the raw column numbered `column` into one model input, or for `oneHot` into one for each level. */
export type Encoder = { column: number } & (
  | ({ type: 'number' } & Scaling)
  | { type: 'isMissing' }
  | ({ type: 'labelRate'; index: CategoryIndex; rates: number[]; unseenRate: number } & Scaling)
  | { type: 'oneHot'; index: CategoryIndex }
);

export const widthOf = (encoder: Encoder): number =>
  encoder.type === 'oneHot' ? encoder.index.levels.length : 1;

/** Gives a value's index, or -1 if it is missing or unseen. */
export function indexer({
  levels,
  isNumeric,
}: Pick<CategoryIndex, 'levels' | 'isNumeric'>): (value: number) => number {
  if (isNumeric) {
    return (value) => {
      let nearest = Number.isNaN(value) ? -1 : 0;
      for (let i = 1; i < levels.length; i++) {
        if (Math.abs(value - levels[i]!) < Math.abs(value - levels[nearest]!)) nearest = i;
      }
      return nearest;
    };
  }
  const indexOfCode = new Int32Array(levels.reduce((size, code) => Math.max(size, code + 1), 0)).fill(-1);
  levels.forEach((code, index) => (indexOfCode[code] = index));
  return (code) => (code >= 0 && code < indexOfCode.length ? indexOfCode[code | 0]! : -1);
}

export function scaled({ center, scale, fill }: Scaling, value: number): number {
  return ((fill === null || Number.isFinite(value) ? value : fill) - center) / scale;
}

/** Writes what a raw value becomes into zeroed `inputs`, from place `at` on. */
export type EncodeValue = (value: number, inputs: Float32Array, at: number) => void;

export function writerOf(encoder: Encoder): EncodeValue {
  switch (encoder.type) {
    case 'number':
      return (value, inputs, at) => (inputs[at] = scaled(encoder, value));
    case 'isMissing':
      return (value, inputs, at) => (inputs[at] = Number(!Number.isFinite(value)));
    case 'labelRate': {
      const indexOf = indexer(encoder.index);
      return (value, inputs, at) => {
        const index = indexOf(value);
        const rate = index >= 0 ? encoder.rates[index]! : Number.isNaN(value) ? NaN : encoder.unseenRate;
        inputs[at] = scaled(encoder, rate);
      };
    }
    case 'oneHot': {
      const indexOf = indexer(encoder.index);
      return (value, inputs, at) => {
        const index = indexOf(value);
        if (index >= 0) inputs[at + index] = 1;
      };
    }
  }
}

import { type ColumnSpec, type Dataset, type Rows, UnfitDataError } from '../dataset.js';
import { type CategoryIndex, type Encoder, indexer, widthOf, writerOf } from './encoders.js';
import type { Transforms } from './options.js';
import { project, type Projection } from './projection.js';

/** Plain JSON. A column that no encoder names is not used. */
export interface FittedPreprocessor {
  version: 1;
  columns: ColumnSpec[];
  handleInvalid: Transforms['handleInvalid'];
  encoders: Encoder[];
  projection: Projection | null;
}

/** Gives the text that a code in a `category` or `rate` column stands for. */
export type CodeNamer = (column: string, code: number) => string;

export interface ModelInput {
  name: string;
  /** Absent for a principal component. */
  encoder?: Encoder;
  /** The raw columns it comes from, with shares that sum to 1: for a component, its squared loadings. */
  sources: { column: number; share: number }[];
}

/** Turns raw rows, of shape [rows, `rawWidth`], into model inputs, of shape [rows, `width`]. Both are row-major. */
export class Preprocessor {
  readonly rawWidth: number;
  readonly width: number;
  private readonly encodedWidth: number;
  /** Most inputs are unchanged raw values. For those, this lists pairs of a raw column and an encoded column. */
  private readonly copies: Int32Array;
  private readonly steps;
  private readonly checks;

  constructor(readonly fitted: FittedPreprocessor) {
    const { version, columns, encoders, projection, handleInvalid } = fitted;
    if (version !== 1) throw new Error(`Preprocessor format ${String(version)} needs a newer release.`);
    let offset = 0;
    const steps = encoders.map((encoder) => {
      const isCopy =
        encoder.type === 'number' && encoder.fill === null && encoder.center === 0 && encoder.scale === 1;
      const step = { column: encoder.column, offset, write: isCopy ? undefined : writerOf(encoder) };
      offset += widthOf(encoder);
      return step;
    });
    this.copies = Int32Array.from(
      steps.flatMap(({ column, offset, write }) => (write ? [] : [column, offset])),
    );
    this.steps = steps.filter(({ write }) => write);
    this.rawWidth = columns.length;
    this.encodedWidth = offset;
    this.width = offset + (projection ? projection.components.length - projection.means.length : 0);
    this.checks = encoders.flatMap((encoder) =>
      handleInvalid !== 'keep' && 'index' in encoder && columns[encoder.column]!.kind === 'category'
        ? [{ column: encoder.column, indexOf: indexer(encoder.index) }]
        : [],
    );
  }

  /** Encodes every row as under `handleInvalid: keep`; ask `invalidColumn` first to honour the other modes. */
  apply(raw: Float32Array): Float32Array {
    const { projection } = this.fitted;
    const encoded = this.encode(raw);
    return projection ? project(projection, encoded, this.encodedWidth) : encoded;
  }

  /** `apply` without its last step, PCA. */
  encode(raw: Float32Array): Float32Array {
    const { rawWidth, encodedWidth, copies, steps } = this;
    if (raw.length % rawWidth !== 0)
      throw new Error(`${raw.length} values are not whole rows of ${rawWidth}.`);
    const encoded = new Float32Array((raw.length / rawWidth) * encodedWidth);
    for (let from = 0, to = 0; from < raw.length; from += rawWidth, to += encodedWidth) {
      for (let i = 0; i < copies.length; i += 2) encoded[to + copies[i + 1]!] = raw[from + copies[i]!]!;
      for (const { column, offset, write } of steps) write!(raw[from + column]!, encoded, to + offset);
    }
    return encoded;
  }

  /** The first `category` column in which this row is unseen or missing. Always undefined under `keep`. */
  invalidColumn(raw: Float32Array, row = 0): ColumnSpec | undefined {
    const failed = this.checks.find(({ column, indexOf }) => indexOf(raw[row * this.rawWidth + column]!) < 0);
    return failed && this.fitted.columns[failed.column];
  }

  /** The rows that may be scored: under `skip` the valid ones, while under `error` an invalid one throws. */
  usableRows(dataset: Dataset, rows: Rows): Rows {
    const checks = this.checks.map(({ column, indexOf }) => ({
      column,
      isValid: (code: number) => indexOf(code) >= 0,
    }));
    return validRows(dataset, rows, this.fitted.handleInvalid, checks);
  }

  /** For each column that counts as categorical, its codes or values in the order of their index. */
  categoryIndexes(): Record<string, CategoryIndex> {
    const { columns, encoders } = this.fitted;
    return Object.fromEntries(
      encoders.flatMap((encoder) => {
        const { name, kind } = columns[encoder.column]!;
        return 'index' in encoder && kind !== 'rate' ? [[name, encoder.index]] : [];
      }),
    );
  }

  /** In the order of `apply`'s values. */
  inputs(nameCode?: CodeNamer): ModelInput[] {
    const { projection } = this.fitted;
    const encoded = this.encodedInputs(nameCode);
    if (!projection) return encoded;
    const components = projection.components.map((loadings, index) => ({
      name: `pc${index + 1}`,
      sources: loadings.map((loading, input) => ({
        column: encoded[input]!.encoder.column,
        share: loading ** 2,
      })),
    }));
    return [...components, ...encoded.slice(projection.means.length)];
  }

  /** In the order of `encode`'s values. */
  encodedInputs(nameCode?: CodeNamer): Required<ModelInput>[] {
    return this.fitted.encoders.flatMap((encoder) => {
      const column = this.fitted.columns[encoder.column]!.name;
      const names =
        encoder.type === 'oneHot'
          ? levelNames(column, encoder.index, nameCode).map((level) => `${column}=${level}`)
          : [encoder.type === 'isMissing' ? `${column} is missing` : column];
      return names.map((name) => ({ name, encoder, sources: [{ column: encoder.column, share: 1 }] }));
    });
  }
}

/** Without the digits that a float32 does not have. */
export const shortNumber = (value: number): string => String(Number(value.toPrecision(6)));

export function levelNames(
  column: string,
  { levels, isNumeric }: CategoryIndex,
  nameCode?: CodeNamer,
): string[] {
  return levels.map((level) =>
    isNumeric ? shortNumber(level) : (nameCode?.(column, level) ?? String(level)),
  );
}

export function validRows(
  dataset: Dataset,
  rows: Rows,
  handleInvalid: Transforms['handleInvalid'],
  checks: { column: number; isValid: (code: number) => boolean }[],
): Rows {
  if (handleInvalid === 'keep') return rows;
  return checks.reduce((remaining, { column, isValid }) => {
    const valid = remaining.filter((row) => isValid(dataset.values[column]![row]!));
    if (handleInvalid === 'skip' || valid.length === remaining.length) return valid;
    throw new UnfitDataError(
      `${dataset.columns[column]!.name} is unseen or missing in ${remaining.length - valid.length} of ` +
        `${rows.length} rows, and handleInvalid is "error". Set it to "keep" or "skip".`,
    );
  }, rows);
}

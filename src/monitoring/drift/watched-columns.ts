import { writerOf } from '../../ml/transforms/encoders.js';
import type { LoadedModel } from '../../models/loaded-model.js';
import type { WatchedColumn } from './analysis/drift-input.js';

/** A `rate` column that the model does not use has no rates, and is left out. */
export function watchedColumnsOf({ bundle, features }: LoadedModel): WatchedColumn[] {
  const importances = new Map(bundle.importances.map(({ name, importance }) => [name, importance]));
  return features.columns.flatMap(({ name, kind, group, factor, vocabulary }, index): WatchedColumn[] => {
    const column = { name, kind, group, factor, vocabulary, importance: importances.get(name) ?? 0 };
    if (kind !== 'rate') return [column];
    return bundle.model.preprocessor.encoders.flatMap((encoder) => {
      if (encoder.column !== index || encoder.type !== 'labelRate') return [];
      const write = writerOf({ ...encoder, center: 0, scale: 1, fill: null });
      const rate = new Float32Array(1);
      const rateOf = (code: number) => {
        write(code, rate, 0);
        return rate[0]!;
      };
      return { ...column, rateOf };
    });
  });
}

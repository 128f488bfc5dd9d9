import { type CodeNamer, coefficientsOf, Preprocessor, treeRules } from '../../ml/index.js';
import type { ModelBundle } from '../../models/bundle.js';
import { csvText } from '../../platform/csv.js';
import type { Artifact } from '../runs/artifact.repository.js';

export function codeNamerOf({ vocabularies }: ModelBundle['features']): CodeNamer {
  return (column, code) => vocabularies[column]?.[code] ?? String(code);
}

/** The graph, and what can be read of the model. */
export function modelFiles({ model, features, onnx }: ModelBundle): Artifact[] {
  const nameCode = codeNamerOf(features);
  const linear = coefficientsOf(model, nameCode);
  const rules = treeRules(model, nameCode);
  const categories = Object.entries(new Preprocessor(model.preprocessor).categoryIndexes()).flatMap(
    ([column, { levels, counts, isNumeric }]) =>
      levels.map((level, index) => [
        column,
        index,
        isNumeric ? level : nameCode(column, level),
        counts[index],
      ]),
  );
  const files = {
    'model.onnx': onnx,
    'selected_features.txt': model.importances.map(({ name }) => `${name}\n`).join(''),
    'category_indexes.csv': csvText([['feature', 'index', 'value', 'rows'], ...categories]),
    'decision_rules.txt': rules && `${rules}\n`,
    'coefficients.csv':
      linear &&
      csvText([
        ['input', 'coefficient'],
        ['(intercept)', linear.intercept],
        ...linear.coefficients.map(({ name, coefficient }) => [name, coefficient]),
      ]),
  };
  return Object.entries(files).flatMap(([name, content]) => (content === undefined ? [] : { name, content }));
}

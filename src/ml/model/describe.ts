import { FAMILY_OF } from '../hyperparameters.js';
import {
  type CodeNamer,
  levelNames,
  type ModelInput,
  Preprocessor,
  shortNumber,
} from '../transforms/preprocessor.js';
import { type FittedModel, loadEstimator } from './model.js';

const LISTED_CATEGORIES = 12;

/** Signed, for each model input as scaled, with the largest first. Undefined for trees. */
export function coefficientsOf(
  { learner, preprocessor }: FittedModel,
  nameCode?: CodeNamer,
): { intercept: number; coefficients: { name: string; coefficient: number }[] } | undefined {
  if (!('linear' in learner)) return undefined;
  const coefficients = new Preprocessor(preprocessor)
    .inputs(nameCode)
    .map(({ name }, input) => ({ name, coefficient: learner.linear.coefficients[input]! }))
    .sort((a, b) => Math.abs(b.coefficient) - Math.abs(a.coefficient));
  return { intercept: learner.linear.intercept, coefficients };
}

/** A decision tree as indented if and else lines, in the units of the raw columns. Undefined for other models. */
export function treeRules(model: FittedModel, nameCode?: CodeNamer): string | undefined {
  if (FAMILY_OF[model.modelType] !== 'tree') return undefined;
  const estimator = loadEstimator(model);
  if (!('trees' in estimator)) return undefined;
  const { feature, threshold, missingLeft, right, value, cover } = estimator.trees;
  const inputs = new Preprocessor(model.preprocessor).inputs();
  const lines: string[] = [];
  const write = (node: number, indent: string): void => {
    if (right[node] === 0) {
      lines.push(`${indent}probability ${value[node]!.toFixed(3)} (${Math.round(cover[node]!)} rows)`);
      return;
    }
    const test = { threshold: threshold[node]!, missingLeft: missingLeft[node] === 1 };
    lines.push(`${indent}if ${condition(model, inputs[feature[node]!]!, test, nameCode)}`);
    write(node + 1, `${indent}  `);
    lines.push(`${indent}else`);
    write(node + right[node]!, `${indent}  `);
  };
  write(0, '');
  return lines.join('\n');
}

function condition(
  { preprocessor }: FittedModel,
  { name, encoder }: ModelInput,
  { threshold, missingLeft }: { threshold: number; missingLeft: boolean },
  nameCode?: CodeNamer,
): string {
  if (Number.isNaN(threshold)) return `${name} is missing`;
  if (threshold === Infinity) return `${name} is present`;
  if (!encoder || !('scale' in encoder)) return `${name} <= ${shortNumber(threshold)}`;
  const orMissing = missingLeft ? ' or missing' : '';
  if (encoder.type === 'number' || preprocessor.columns[encoder.column]!.kind === 'rate') {
    return `${name} <= ${shortNumber(threshold * encoder.scale + encoder.center)}${orMissing}`;
  }
  const levels = levelNames(name, encoder.index, nameCode).filter(
    (_, level) => encoder.rates[level]! <= threshold,
  );
  const more = levels.length > LISTED_CATEGORIES ? ` and ${levels.length - LISTED_CATEGORIES} more` : '';
  return `${name} in {${levels.slice(0, LISTED_CATEGORIES).join(', ')}${more}}${orMissing}`;
}

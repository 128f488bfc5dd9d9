// Tree learning as a textbook has it: floats, no histograms, every threshold tried on every row.
import { loadEnsemble } from '#src/ml/trees/ensemble.js';

const sum = (rows, values) => rows.reduce((total, row) => total + values[row], 0);

/** The trees of a model as nested objects. */
export function treesOf(model) {
  const { roots, feature, threshold, missingLeft, right, value, cover } = loadEnsemble(model.learner.trees);
  const read = (node) => ({
    value: value[node],
    cover: cover[node],
    ...(right[node] && {
      feature: feature[node],
      threshold: threshold[node],
      missingLeft: missingLeft[node] === 1,
      left: read(node + 1),
      right: read(node + right[node]),
    }),
  });
  return roots.map(read);
}

export function goesLeft({ threshold, missingLeft }, value) {
  return Number.isNaN(value) ? missingLeft : value <= threshold;
}

/** Judges splits of rows that each have a gradient and a weight. */
export function referenceRules({ gradients, weights, impurity, alpha = 0, lambda = 0, minInstancesPerNode }) {
  const pull = (rows) =>
    Math.sign(sum(rows, gradients)) * Math.max(0, Math.abs(sum(rows, gradients)) - alpha);
  const fit = (rows) => {
    if (impurity !== 'entropy') return pull(rows) ** 2 / (sum(rows, weights) + lambda);
    const share = sum(rows, gradients) / sum(rows, weights);
    return (
      sum(rows, weights) * [share, 1 - share].reduce((total, p) => total + (p > 0 ? p * Math.log(p) : 0), 0)
    );
  };

  /** `slack` loosens or tightens the least weight, which the engine compares after rounding. */
  function gainOf(rows, values, split, slack) {
    const left = rows.filter((row) => goesLeft(split, values[row]));
    const right = rows.filter((row) => !goesLeft(split, values[row]));
    const isAllowed = [left, right].every(
      (side) => side.length > 0 && sum(side, weights) >= minInstancesPerNode + slack,
    );
    return isAllowed ? fit(left) + fit(right) - fit(rows) : -Infinity;
  }

  function bestGain(rows, columns, slack) {
    const gains = columns.flatMap((values) => {
      const thresholds = new Set(rows.map((row) => values[row]).filter((value) => !Number.isNaN(value)));
      return [...thresholds].flatMap((threshold) =>
        [true, false].map((missingLeft) => gainOf(rows, values, { threshold, missingLeft }, slack)),
      );
    });
    return Math.max(-Infinity, ...gains);
  }

  return { gainOf, bestGain, leafValue: (rows, divisors) => pull(rows) / (sum(rows, divisors) + lambda) };
}

/** Shapley values by their definition, over all subsets of the features. */
export function shapleyValues(tree, row) {
  const expected = (node, known) => {
    if (!node.left) return node.value;
    if (known & (1 << node.feature))
      return expected(goesLeft(node, row[node.feature]) ? node.left : node.right, known);
    const { left, right } = node;
    return (
      (left.cover * expected(left, known) + right.cover * expected(right, known)) / (left.cover + right.cover)
    );
  };
  const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
  const worth = Array.from({ length: 2 ** row.length }, (_, known) => expected(tree, known));
  return Array.from(row, (_, feature) =>
    worth.reduce((total, without, known) => {
      if (known & (1 << feature)) return total;
      const size = known.toString(2).replaceAll('0', '').length;
      const share = (factorial(size) * factorial(row.length - size - 1)) / factorial(row.length);
      return total + share * (worth[known | (1 << feature)] - without);
    }, 0),
  );
}

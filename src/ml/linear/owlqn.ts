import type { OnProgress } from '../progress.js';

export interface MinimisationProblem {
  /** The smooth part of the objective. */
  evaluate(point: Float64Array): Promise<{ loss: number; gradient: Float64Array }>;
  /** The objective adds `l1[i]` × |point[i]|. */
  l1: Float64Array;
  start: Float64Array;
  maxIterations: number;
  onProgress: OnProgress;
}

const HISTORY_SIZE = 20;
const GRADIENT_TOLERANCE = 1e-7;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_HALVINGS = 25;

/** s, y and sᵀy in the usual notation of L-BFGS. */
interface CorrectionPair {
  move: Float64Array;
  gradientChange: Float64Array;
  curvature: number;
}

const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, i) => sum + value * b[i]!, 0);
const plus = (a: Float64Array, factor: number, b: Float64Array) =>
  a.map((value, i) => value + factor * b[i]!);

/** Orthant-wise limited-memory quasi-Newton (Andrew and Gao, 2007), which without L1 terms is L-BFGS. */
export async function minimise(problem: MinimisationProblem): Promise<Float64Array> {
  const { l1, maxIterations } = problem;
  const visit = async (point: Float64Array) => {
    const { loss, gradient } = await problem.evaluate(point);
    return { point, gradient, objective: loss + dot(l1, point.map(Math.abs)) };
  };
  const history: CorrectionPair[] = [];
  let current = await visit(problem.start);

  for (let iteration = 1; iteration <= maxIterations; iteration++) {
    const { point, gradient, objective } = current;
    // The L1 term has no derivative at zero. A value stays there unless the loss's gradient exceeds its penalty.
    const pseudoGradient = gradient.map((value, i) =>
      point[i] === 0
        ? Math.sign(value) * Math.max(0, Math.abs(value) - l1[i]!)
        : value + Math.sign(point[i]!) * l1[i]!,
    );
    if (pseudoGradient.every((value) => Math.abs(value) < GRADIENT_TOLERANCE)) break;
    const direction = newtonDirection(pseudoGradient, history).map((value, i) =>
      l1[i]! > 0 && point[i] === 0 && value * pseudoGradient[i]! >= 0 ? 0 : value,
    );
    const crossesZero = (value: number, i: number) => l1[i]! > 0 && value * point[i]! < 0;

    // A backtracking line search. A value that would change its sign stops at zero.
    for (let halvings = 0; current.point === point; halvings++) {
      if (halvings > MAX_HALVINGS) return point;
      const candidate = await visit(
        plus(point, 2 ** -halvings, direction).map((value, i) => (crossesZero(value, i) ? 0 : value)),
      );
      const expected = Math.min(0, dot(pseudoGradient, plus(candidate.point, -1, point)));
      if (candidate.objective < objective + SUFFICIENT_DECREASE * expected) current = candidate;
    }
    const move = plus(current.point, -1, point);
    // Values held at zero take no part in the step, so their gradients say nothing about its curvature.
    const gradientChange = plus(current.gradient, -1, gradient).map((change, i) =>
      move[i] === 0 ? 0 : change,
    );
    const curvature = dot(move, gradientChange);
    if (curvature > 0) history.unshift({ move, gradientChange, curvature });
    history.splice(HISTORY_SIZE);
    problem.onProgress(iteration / maxIterations);
  }
  return current.point;
}

/** The two-loop recursion, over steps from the newest to the oldest. */
function newtonDirection(pseudoGradient: Float64Array, history: CorrectionPair[]): Float64Array {
  let direction = pseudoGradient.map((value) => -value);
  const shares = history.map(({ move, gradientChange, curvature }) => {
    const share = dot(move, direction) / curvature;
    direction = plus(direction, -share, gradientChange);
    return share;
  });
  const newest = history[0];
  const scale = newest ? newest.curvature / dot(newest.gradientChange, newest.gradientChange) : 1;
  return history.reduceRight(
    (sum, { move, gradientChange, curvature }, i) =>
      plus(sum, shares[i]! - dot(gradientChange, sum) / curvature, move),
    direction.map((value) => value * scale),
  );
}

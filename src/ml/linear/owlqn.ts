export interface Problem {
  /** The smooth part of the objective. */
  evaluate(point: Float64Array): Promise<{ loss: number; gradient: Float64Array }>;
  /** The objective adds `l1[i]` × |point[i]|. */
  l1: Float64Array;
  start: Float64Array;
  maxIterations: number;
  onProgress: (fraction: number) => void;
}

const REMEMBERED_STEPS = 20;
const GRADIENT_TOLERANCE = 1e-7;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_HALVINGS = 25;

interface Step {
  move: Float64Array;
  gradientChange: Float64Array;
  curvature: number;
}

const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, i) => sum + value * b[i]!, 0);
const plus = (a: Float64Array, factor: number, b: Float64Array) =>
  a.map((value, i) => value + factor * b[i]!);

/** Orthant-wise limited-memory quasi-Newton (Andrew and Gao, 2007), which without L1 terms is L-BFGS. */
export async function minimise(problem: Problem): Promise<Float64Array> {
  const { l1, maxIterations } = problem;
  const visit = async (point: Float64Array) => {
    const { loss, gradient } = await problem.evaluate(point);
    return { point, gradient, objective: loss + dot(l1, point.map(Math.abs)) };
  };
  const history: Step[] = [];
  let here = await visit(problem.start);

  for (let iteration = 1; iteration <= maxIterations; iteration++) {
    const { point, gradient, objective } = here;
    // At zero the L1 term has no derivative, and holds the value there unless the loss pulls harder.
    const slope = gradient.map((pull, i) =>
      point[i] === 0
        ? Math.sign(pull) * Math.max(0, Math.abs(pull) - l1[i]!)
        : pull + Math.sign(point[i]!) * l1[i]!,
    );
    if (slope.every((value) => Math.abs(value) < GRADIENT_TOLERANCE)) break;
    const direction = newtonDirection(slope, history).map((value, i) =>
      l1[i]! > 0 && point[i] === 0 && value * slope[i]! >= 0 ? 0 : value,
    );
    const crossesZero = (value: number, i: number) => l1[i]! > 0 && value * point[i]! < 0;

    for (let halvings = 0; here.point === point; halvings++) {
      if (halvings > MAX_HALVINGS) return point;
      const there = await visit(
        plus(point, 2 ** -halvings, direction).map((value, i) => (crossesZero(value, i) ? 0 : value)),
      );
      const expected = Math.min(0, dot(slope, plus(there.point, -1, point)));
      if (there.objective < objective + SUFFICIENT_DECREASE * expected) here = there;
    }
    const move = plus(here.point, -1, point);
    // Values held at zero take no part in the step, so their gradients say nothing about its curvature.
    const gradientChange = plus(here.gradient, -1, gradient).map((change, i) => (move[i] === 0 ? 0 : change));
    const curvature = dot(move, gradientChange);
    if (curvature > 0) history.unshift({ move, gradientChange, curvature });
    history.splice(REMEMBERED_STEPS);
    problem.onProgress(iteration / maxIterations);
  }
  return here.point;
}

/** The two-loop recursion, over steps from the newest to the oldest. */
function newtonDirection(slope: Float64Array, history: Step[]): Float64Array {
  let direction = slope.map((value) => -value);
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

/** Told the share of the work that is done, from 0 to 1. */
export type OnProgress = (fraction: number) => void;

/** Runs the fits one after another. Each gets an equal part of the progress that `onProgress` is told of. */
export async function fitInTurn<Fit, Result>(
  fits: Fit[],
  onProgress: OnProgress,
  run: (fit: Fit, onProgress: OnProgress) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const [index, fit] of fits.entries())
    results.push(await run(fit, (fraction) => onProgress((index + fraction) / fits.length)));
  return results;
}

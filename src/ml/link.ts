/** What a raw score is: log-odds (`logit`), or for a tree or forest a share of positives (`identity`). */
export type Link = 'logit' | 'identity';

export const sigmoid = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

export const logit = (probability: number): number => Math.log(probability / (1 - probability));

/** ln(1 + eˣ) without overflow. */
export const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** The model's own probability, before calibration. */
export function probabilityOf(link: Link, rawScore: number): number {
  return link === 'logit' ? sigmoid(rawScore) : Math.min(1, Math.max(0, rawScore));
}

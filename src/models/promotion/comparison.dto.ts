import { ApiProperty } from '@nestjs/swagger';
import { Quality } from '../quality.dto.js';

/** The same model scores the same twice, but for rounding. */
const BRIER_ROUNDING = 1e-7;
/** Better calibration alone must not bring in a model that ranks flights clearly worse. */
const AUC_TOLERANCE = 0.005;

/** Two versions on the same flights, with the same label. */
export class Comparison {
  @ApiProperty({ format: 'date-time' }) from!: string;
  @ApiProperty({ format: 'date-time' }) to!: string;
  @ApiProperty({ type: Quality }) candidate!: Quality;
  @ApiProperty({ type: Quality }) serving!: Quality;
}

export function isNoWorse({ candidate, serving }: Comparison): boolean {
  return (
    candidate.brier <= serving.brier + BRIER_ROUNDING &&
    (candidate.aucRoc ?? 0) >= (serving.aucRoc ?? 0) - AUC_TOLERANCE
  );
}

export function describeComparison({ candidate, serving }: Comparison): string {
  const pair = (metric: 'brier' | 'aucRoc') =>
    `${candidate[metric]?.toFixed(4)} against ${serving[metric]?.toFixed(4)}`;
  return `Brier score ${pair('brier')}, ROC area ${pair('aucRoc')}`;
}

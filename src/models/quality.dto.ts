import { ApiProperty } from '@nestjs/swagger';
import type { Numbers } from '../ml/metrics/curves.js';
import { evaluate } from '../ml/metrics/metrics.js';

/** How probabilities compare with what happened. */
export class Quality {
  @ApiProperty({ type: 'integer' }) rows!: number;
  @ApiProperty({ type: 'integer' }) positives!: number;
  @ApiProperty({ type: Number, nullable: true, description: 'Null without both outcomes.' })
  aucRoc!: number | null;
  @ApiProperty() brier!: number;
  @ApiProperty() logLoss!: number;
  @ApiProperty() calibrationError!: number;
  @ApiProperty() precision!: number;
  @ApiProperty() recall!: number;
  @ApiProperty() f1!: number;
}

export function qualityOf(labels: Numbers, probabilities: Numbers, threshold: number): Quality {
  return pickQuality(evaluate(labels, probabilities, threshold));
}

export function pickQuality(metrics: Quality): Quality {
  const { rows, positives, aucRoc, brier, logLoss, calibrationError, precision, recall, f1 } = metrics;
  return { rows, positives, aucRoc, brier, logLoss, calibrationError, precision, recall, f1 };
}

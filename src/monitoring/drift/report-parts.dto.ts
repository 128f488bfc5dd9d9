import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { FACTORS, FEATURE_GROUPS } from '../../aviation/features/feature.js';
import { Quality } from '../../models/quality.dto.js';

export const DRIFT_STATUSES = ['not_enough_data', 'stable', 'watch', 'drift'] as const;
export type DriftStatus = (typeof DRIFT_STATUSES)[number];

const FINDING_KINDS = ['silent_station', 'unseen', 'missing', 'shift', 'score_shift', 'performance'] as const;

const nullableNumber = (description?: string) => ApiProperty({ type: Number, nullable: true, description });

export class Finding {
  @ApiProperty({ enum: FINDING_KINDS }) kind!: (typeof FINDING_KINDS)[number];
  @ApiProperty({ example: 'KEWR', description: 'The feature, station, carrier or airport at fault.' })
  subject!: string;
  @ApiProperty({ type: [String] }) features!: string[];
  @ApiProperty({ description: 'Whether it holds without its two worst days. Only then is it drift.' })
  persistent!: boolean;
  @ApiProperty() message!: string;
}

export class HistogramBin {
  @ApiProperty({ example: '≤ 4.5' }) label!: string;
  @ApiPropertyOptional({ description: 'The highest value in a numeric bin. The last bin has none.' })
  upTo?: number;
  @ApiProperty({ description: 'Share of the values that are present, as is `current`.' }) reference!: number;
  @ApiProperty() current!: number;
}

/** Distances compare the values that are present, and are null when either side has none. */
export class Distribution {
  @ApiProperty({ enum: ['stable', 'watch', 'drift', 'ignored'], description: '`ignored` may change freely.' })
  status!: 'stable' | 'watch' | 'drift' | 'ignored';
  @nullableNumber() psi!: number | null;
  @nullableNumber('The distance, with natural logarithms.') jensenShannon!: number | null;
  @nullableNumber('In standard deviations of the reference. Null for categories.') wasserstein!:
    number | null;
  @nullableNumber('Where a shift begins: for `wasserstein`, or for the `jensenShannon` of categories.')
  limit!: number | null;
  @nullableNumber() mean!: number | null;
  @nullableNumber() referenceMean!: number | null;
  @ApiProperty() missingRate!: number;
  @ApiProperty() referenceMissingRate!: number;
  @ApiProperty() unseenRate!: number;
  @ApiProperty({ type: [HistogramBin] }) histogram!: HistogramBin[];
}

export class FeatureDrift extends Distribution {
  @ApiProperty({ example: 'originVisibilityMiles_0h' }) name!: string;
  @ApiProperty({ enum: ['numeric', 'category', 'rate'] }) kind!: string;
  @ApiProperty({ enum: FEATURE_GROUPS }) group!: string;
  @ApiProperty({
    enum: FACTORS.filter((factor) => factor !== 'airlineEstimate'),
    description: "The airline's estimates count as `carrier` here.",
  })
  factor!: string;
  @ApiProperty({ description: "Its share of the model's total importance." }) importance!: number;
}

export class ReferenceUsed {
  @ApiProperty({ type: 'integer' }) rows!: number;
  @ApiProperty({ type: 'integer' }) days!: number;
  @ApiProperty({ description: 'Whether history has the weeks on both sides of this time of year.' })
  sameSeason!: boolean;
  @ApiProperty({ type: 'integer', description: 'The windows of history that the limits come from.' })
  likeWindows!: number;
}

export class EstimatedQuality {
  @ApiProperty({ type: 'integer' }) rows!: number;
  @ApiProperty() positiveRate!: number;
  @nullableNumber() aucRoc!: number | null;
  @ApiProperty() brier!: number;
  @ApiProperty() precision!: number;
  @ApiProperty() recall!: number;
  @ApiProperty() f1!: number;
}

export class ReliabilityBin {
  @ApiProperty({ type: 'integer' }) rows!: number;
  @ApiProperty() meanProbability!: number;
  @ApiProperty() observedRate!: number;
}

export class Performance {
  @ApiProperty({ type: Quality, nullable: true, description: 'On the flights whose outcome is known.' })
  realised!: Quality | null;
  @ApiProperty({ type: [ReliabilityBin] }) calibration!: ReliabilityBin[];
  @ApiProperty({
    type: EstimatedQuality,
    nullable: true,
    description: 'On the others, supposing that the probabilities are still calibrated.',
  })
  estimated!: EstimatedQuality | null;
}

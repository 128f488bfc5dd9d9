import { ApiProperty } from '@nestjs/swagger';
import { ModelVersionKey } from '../../models/versions/version-key.dto.js';
import {
  Distribution,
  DRIFT_STATUSES,
  type DriftStatus,
  FeatureDrift,
  Finding,
  Performance,
  ReferenceUsed,
} from './report-parts.dto.js';

export const DRIFT_SOURCES = ['live', 'history'] as const;
export type DriftSource = (typeof DRIFT_SOURCES)[number];

export class DriftOverview {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: ModelVersionKey }) model!: ModelVersionKey;
  @ApiProperty({ enum: DRIFT_SOURCES, description: 'Logged predictions, or stored flights scored afresh.' })
  source!: DriftSource;
  @ApiProperty({ description: 'By time of request for `live`, by scheduled departure for `history`.' })
  from!: Date;
  @ApiProperty({ description: 'Excluded.' }) to!: Date;
  @ApiProperty({ enum: DRIFT_STATUSES, description: '`watch` has findings, but none that persists.' })
  status!: DriftStatus;
  @ApiProperty() summary!: string;
  @ApiProperty({ type: 'integer', description: 'Those compared: a sample, where there are many.' })
  rows!: number;
  @ApiProperty({ type: [Finding], description: 'Persistent ones first.' }) findings!: Finding[];
  @ApiProperty({ type: Performance }) performance!: Performance;
}

export class DriftReport extends DriftOverview {
  @ApiProperty({ type: ReferenceUsed, nullable: true }) reference!: ReferenceUsed | null;
  @ApiProperty({ type: Distribution, nullable: true, description: 'Of the predicted probability.' })
  score!: Distribution | null;
  @ApiProperty({ type: [FeatureDrift], description: 'Most important first.' }) features!: FeatureDrift[];
  @ApiProperty({ type: [String] }) notes!: string[];
}

export type DriftDetails = Omit<DriftReport, keyof DriftOverview>;
export type DriftVerdict = Pick<DriftOverview, 'summary' | 'rows' | 'findings' | 'performance'>;
export type DriftAnalysis = DriftDetails & DriftVerdict & { status: DriftStatus };

import { ApiProperty } from '@nestjs/swagger';
import { Quality } from '../../models/quality.dto.js';
import { ModelVersionKey } from '../../models/versions/version-key.dto.js';
import { Performance } from '../drift/report-parts.dto.js';

export class DailyQuality extends Quality {
  @ApiProperty({ format: 'date', description: 'Of departure, in UTC.' }) day!: string;
  @ApiProperty() meanProbability!: number;
}

/** Both versions on the same requests, as far as their outcomes are known. */
export class ShadowQuality {
  @ApiProperty({ type: 'integer' }) version!: number;
  @ApiProperty({ type: 'integer', description: 'Scored by both, with or without an outcome.' }) rows!: number;
  @ApiProperty({ type: Quality, nullable: true }) serving!: Quality | null;
  @ApiProperty({ type: Quality, nullable: true }) shadow!: Quality | null;
}

export class LiveQuality extends Performance {
  @ApiProperty({ type: ModelVersionKey }) model!: ModelVersionKey;
  @ApiProperty({ description: 'By time of request.' }) from!: Date;
  @ApiProperty() to!: Date;
  @ApiProperty({ type: 'integer', description: 'Flights asked about: a sample, where there are many.' })
  rows!: number;
  @ApiProperty({ type: [DailyQuality] }) daily!: DailyQuality[];
  @ApiProperty({ type: ShadowQuality, nullable: true, description: 'Of the latest shadow in the period.' })
  shadow!: ShadowQuality | null;
}

import { createHash } from 'node:crypto';
import { ApiProperty } from '@nestjs/swagger';
import { FEATURE_GROUPS, type FeatureSettings } from '../../aviation/features/feature.js';
import { formatInstant } from '../../aviation/instant.js';
import { LABEL_RULES, type LabelRule } from '../../aviation/labels/labels.js';
import type { ModelBundle } from '../bundle.js';
import { pickQuality, Quality } from '../quality.dto.js';

export class ModelTarget {
  @ApiProperty({ enum: LABEL_RULES }) rule!: LabelRule;
  @ApiProperty({ type: 'integer' }) thresholdMinutes!: number;
  @ApiProperty({ enum: ['keep', 'drop'] }) otherDelays!: 'keep' | 'drop';
}

export class TrainedLeads {
  @ApiProperty({ type: 'integer' }) min!: number;
  @ApiProperty({ type: 'integer' }) max!: number;
}

/** What can be told of a version without loading its bundle. */
export class VersionSummary {
  @ApiProperty({ example: 'xgboost' }) modelType!: string;
  @ApiProperty({ type: ModelTarget }) target!: ModelTarget;
  @ApiProperty() decisionThreshold!: number;
  @ApiProperty({ enum: ['live', 'hindsight'] }) timing!: FeatureSettings['timing'];
  @ApiProperty({ enum: FEATURE_GROUPS, isArray: true }) groups!: FeatureSettings['groups'];
  @ApiProperty({ type: TrainedLeads }) leadMinutes!: TrainedLeads;
  @ApiProperty({ format: 'date-time', description: 'Of the departures that it was fitted or tuned on.' })
  trainedFrom!: string;
  @ApiProperty({ format: 'date-time' }) trainedTo!: string;
  @ApiProperty({ type: 'integer' }) trainedRows!: number;
  @ApiProperty({ format: 'date-time', description: 'The end of its flights, hold-out included.' })
  dataTo!: string;
  @ApiProperty({ type: Quality, nullable: true }) holdout!: Quality | null;
  @ApiProperty({ type: 'integer', description: 'Of the exported bundle, as is `sha256`.' }) bytes!: number;
  @ApiProperty() sha256!: string;
}

export function summarise(bundle: ModelBundle, bytes: Uint8Array): VersionSummary {
  const { target, decisionThreshold, leadMinutes, holdout } = bundle;
  const { development } = bundle.lineage;
  return {
    modelType: bundle.model.modelType,
    target,
    decisionThreshold,
    timing: bundle.features.settings.timing,
    groups: bundle.features.settings.groups,
    leadMinutes,
    trainedFrom: formatInstant(development.from),
    trainedTo: formatInstant(development.to),
    trainedRows: development.rows,
    dataTo: formatInstant(Math.max(development.to, bundle.lineage.holdout.to)),
    holdout: holdout && pickQuality(holdout),
    bytes: bytes.length,
    sha256: createHash('sha256').update(bytes).digest('hex'),
  };
}

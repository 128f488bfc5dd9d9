import { ApiProperty } from '@nestjs/swagger';
import { Column, CreateDateColumn, Entity, PrimaryColumn } from 'typeorm';
import type { Instant } from '../../aviation/instant.js';
import { VersionSummary } from './version-summary.dto.js';

const VERSION_STATES = ['candidate', 'serving', 'retired', 'rejected', 'held'] as const;
export type VersionState = (typeof VERSION_STATES)[number];

@Entity('model_versions')
export class ModelVersion {
  @ApiProperty({ example: 'default' })
  @PrimaryColumn('text')
  name!: string;

  @ApiProperty({ type: 'integer' })
  @PrimaryColumn('integer')
  version!: number;

  @ApiProperty({
    enum: VERSION_STATES,
    description:
      'A `candidate` awaits its comparison. `rejected` did worse than the serving version. `held` waits to be promoted by hand. `retired` served once.',
  })
  @Column('text')
  state!: VersionState;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Where a rollback from this version leads.' })
  @Column('integer', { name: 'replaced_version', nullable: true })
  replacedVersion!: number | null;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Null for an imported bundle.' })
  @Column('integer', { name: 'run_id', nullable: true })
  runId!: number | null;

  @ApiProperty()
  @CreateDateColumn({ name: 'created_at', type: 'timestamptz' })
  createdAt!: Date;

  @ApiProperty({ type: VersionSummary })
  @Column('json')
  summary!: VersionSummary;
}

/**
 * The last departure in a version's data, but no later than its creation: stored flights can be dated in the
 * future.
 */
export function flightsEnd({ summary, createdAt }: ModelVersion, end: 'trainedTo' | 'dataTo'): Instant {
  return Math.min(Date.parse(summary[end]), createdAt.getTime());
}

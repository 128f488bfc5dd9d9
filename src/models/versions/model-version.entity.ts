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

/** Where a version's flights end. One that took in a flight dated in the future saw no real one after it was made. */
export function flightsEnd({ summary, createdAt }: ModelVersion, end: 'trainedTo' | 'dataTo'): Instant {
  return Math.min(Date.parse(summary[end]), createdAt.getTime());
}

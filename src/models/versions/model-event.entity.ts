import { ApiProperty } from '@nestjs/swagger';
import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Comparison } from '../promotion/comparison.dto.js';

const MODEL_ACTIONS = [
  'promoted',
  'rolled_back',
  'rejected',
  'held',
  'pinned',
  'unpinned',
  'shadow_started',
  'shadow_stopped',
] as const;

/** One line in the history of what served when, and why. */
@Entity('model_events')
export class ModelEvent {
  @ApiProperty({ type: 'integer' })
  @PrimaryGeneratedColumn('identity', { type: 'integer' })
  id!: number;

  @ApiProperty()
  @CreateDateColumn({ type: 'timestamptz' })
  at!: Date;

  @ApiProperty({ example: 'default' })
  @Column('text')
  name!: string;

  @ApiProperty({
    type: 'integer',
    description: 'After `promoted` and `rolled_back`, the version that serves.',
  })
  @Column('integer')
  version!: number;

  @ApiProperty({ enum: MODEL_ACTIONS })
  @Column('text')
  action!: (typeof MODEL_ACTIONS)[number];

  @ApiProperty({ type: 'integer', nullable: true, description: 'The version that served just before.' })
  @Column('integer', { name: 'previous_version', nullable: true })
  previousVersion!: number | null;

  @ApiProperty({ description: "A key's name, a command's user, or `flightcast` for its own decisions." })
  @Column('text')
  actor!: string;

  @ApiProperty()
  @Column('text')
  reason!: string;

  @ApiProperty({ type: Comparison, nullable: true })
  @Column('json', { nullable: true })
  comparison!: Comparison | null;
}

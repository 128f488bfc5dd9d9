import { ApiProperty } from '@nestjs/swagger';
import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';

const SEVERITIES = ['info', 'warning', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

@Entity('alerts')
export class Alert {
  @ApiProperty({ type: 'integer' })
  @PrimaryGeneratedColumn('identity', { type: 'integer' })
  id!: number;

  @ApiProperty({ example: 'run_failed' })
  @Column('text')
  kind!: string;

  @ApiProperty({ example: 'default', description: 'The model, experiment or feed that it concerns.' })
  @Column('text')
  subject!: string;

  @ApiProperty({ enum: SEVERITIES })
  @Column('text')
  severity!: Severity;

  @ApiProperty()
  @Column('text')
  message!: string;

  @ApiProperty({ type: 'object', additionalProperties: true })
  @Column('json')
  details!: object;

  /** See `NewAlert.causes`. Not part of the API. */
  @Column('text', { array: true, select: false })
  causes?: string[];

  @ApiProperty()
  @CreateDateColumn({ name: 'raised_at', type: 'timestamptz' })
  raisedAt!: Date;

  @ApiProperty({ type: Date, nullable: true, description: 'When its cause went away, or it was superseded.' })
  @Column('timestamptz', { name: 'resolved_at', nullable: true })
  resolvedAt!: Date | null;

  @ApiProperty({ description: 'Whether it ended because an alert about a new problem took its place.' })
  @Column('boolean', { default: false })
  superseded!: boolean;

  @ApiProperty({ type: Date, nullable: true })
  @Column('timestamptz', { name: 'acknowledged_at', nullable: true })
  acknowledgedAt!: Date | null;

  @ApiProperty({ type: String, nullable: true })
  @Column('text', { name: 'acknowledged_by', nullable: true })
  acknowledgedBy!: string | null;
}

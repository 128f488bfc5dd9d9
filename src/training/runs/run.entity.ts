import { ApiProperty } from '@nestjs/swagger';
import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Experiment } from '../experiments/experiment.js';
import { RowCount, RunProgress, StepTiming } from './journal.dto.js';
import { RunResult, Scores } from './result.dto.js';

export const RUN_STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

const RUN_TRIGGERS = ['command', 'api', 'schedule', 'drift'] as const;
export type RunTrigger = (typeof RUN_TRIGGERS)[number];

/** What lists show of a run. */
export class RunSummary {
  @ApiProperty({ type: 'integer' })
  @PrimaryGeneratedColumn('identity', { type: 'integer' })
  id!: number;

  @ApiProperty({ example: 'default', description: 'Also the name of its model.' })
  @Column('text')
  experiment!: string;

  @ApiProperty({ enum: RUN_STATUSES })
  @Column('text')
  status!: RunStatus;

  @ApiProperty({ enum: RUN_TRIGGERS })
  @Column('text')
  trigger!: RunTrigger;

  @ApiProperty({
    description: 'Whether its settings differed from those of the stored or shipped experiment.',
  })
  @Column('boolean')
  trial!: boolean;

  @ApiProperty({ type: RunProgress, nullable: true, description: 'Where it is, or where it stopped.' })
  @Column('json', { nullable: true })
  progress!: RunProgress | null;

  @ApiProperty({ type: 'integer', description: 'More than 1 after a worker died.' })
  @Column('integer')
  attempts!: number;

  @ApiProperty({ type: String, nullable: true })
  @Column('text', { nullable: true })
  error!: string | null;

  @ApiProperty({ type: 'integer', nullable: true })
  @Column('integer', { name: 'model_version', nullable: true })
  modelVersion!: number | null;

  @ApiProperty({ type: Scores, nullable: true })
  @Column('json', { nullable: true })
  holdout!: Scores | null;

  @ApiProperty()
  @CreateDateColumn({ name: 'created_at', type: 'timestamptz' })
  createdAt!: Date;

  @ApiProperty({ type: Date, nullable: true })
  @Column('timestamptz', { name: 'started_at', nullable: true })
  startedAt!: Date | null;

  @ApiProperty({ type: Date, nullable: true })
  @Column('timestamptz', { name: 'finished_at', nullable: true })
  finishedAt!: Date | null;
}

export const SUMMARY_FIELDS: Record<keyof RunSummary, true> = {
  id: true,
  experiment: true,
  status: true,
  trigger: true,
  trial: true,
  progress: true,
  attempts: true,
  error: true,
  modelVersion: true,
  holdout: true,
  createdAt: true,
  startedAt: true,
  finishedAt: true,
};

@Entity('runs')
export class Run extends RunSummary {
  @ApiProperty({ type: 'object', additionalProperties: true, description: 'The experiment as it was run.' })
  @Column('json')
  definition!: Experiment;

  @ApiProperty({ type: [RowCount], description: 'Flights left after each step.' })
  @Column('json', { name: 'row_counts' })
  rowCounts!: RowCount[];

  @ApiProperty({ type: [StepTiming] })
  @Column('json')
  timings!: StepTiming[];

  @ApiProperty({ type: [String], description: 'What to know before trusting the figures.' })
  @Column('json')
  notes!: string[];

  @ApiProperty({ type: RunResult, nullable: true })
  @Column('json', { nullable: true })
  result!: RunResult | null;

  @ApiProperty({ type: String, nullable: true })
  @Column('text', { name: 'mlflow_run_id', nullable: true })
  mlflowRunId!: string | null;
}

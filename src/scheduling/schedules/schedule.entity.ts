import { ApiProperty } from '@nestjs/swagger';
import { Column, Entity, PrimaryColumn } from 'typeorm';

export const TASKS = ['retrain', 'drift'] as const;
export type Task = (typeof TASKS)[number];

export type ScheduleKey = Pick<Schedule, 'experiment' | 'task'>;

@Entity('schedules')
export class Schedule {
  @ApiProperty({ example: 'default', description: 'Also the name of its model.' })
  @PrimaryColumn('text')
  experiment!: string;

  @ApiProperty({ enum: TASKS })
  @PrimaryColumn('text')
  task!: Task;

  @ApiProperty({ example: '0 8 * * 1', description: 'Five fields, or six with seconds first.' })
  @Column('text')
  cron!: string;

  @ApiProperty({ example: 'UTC' })
  @Column('text', { name: 'time_zone' })
  timeZone!: string;

  @ApiProperty()
  @Column('boolean')
  enabled!: boolean;

  @ApiProperty({ description: 'Start no run unless flights have changed since the last one.' })
  @Column('boolean', { name: 'only_with_new_data' })
  onlyWithNewData!: boolean;

  @ApiProperty({
    description: 'First download the months that have been published since the stored flights.',
  })
  @Column('boolean')
  download!: boolean;

  @ApiProperty({ type: 'integer', description: 'For `drift`: how far back a check looks.' })
  @Column('integer', { name: 'window_days' })
  windowDays!: number;

  @ApiProperty({ description: 'For `drift`: start a run when there is drift that training can mend.' })
  @Column('boolean', { name: 'retrain_on_drift' })
  retrainOnDrift!: boolean;

  @ApiProperty({
    type: 'integer',
    description: 'For `drift`: start none this soon after another run. Trials do not count.',
  })
  @Column('integer', { name: 'cool_down_hours' })
  coolDownHours!: number;

  @ApiProperty({ type: Date, nullable: true, description: 'Null while disabled.' })
  @Column('timestamptz', { name: 'next_run_at', nullable: true })
  nextRunAt!: Date | null;

  @ApiProperty({ type: Date, nullable: true, description: 'When the last tick was due.' })
  @Column('timestamptz', { name: 'last_run_at', nullable: true })
  lastRunAt!: Date | null;

  @ApiProperty({
    type: String,
    nullable: true,
    example: 'Started run 12',
    description: 'Null until it ends.',
  })
  @Column('text', { name: 'last_outcome', nullable: true })
  lastOutcome!: string | null;
}

import { ApiProperty } from '@nestjs/swagger';

export class RunProgress {
  @ApiProperty({ example: 'Cross-validating' }) step!: string;
  @ApiProperty({ example: 'fold 2 of 5' }) detail!: string;
  @ApiProperty({ description: 'Of the whole run, from 0 to 1.' }) fraction!: number;
  @ApiProperty({ type: 'integer', nullable: true }) secondsRemaining!: number | null;
}

export class RowCount {
  @ApiProperty({ example: 'Not cancelled' }) step!: string;
  @ApiProperty({ type: 'integer' }) rows!: number;
}

export class StepTiming {
  @ApiProperty({ example: 'Building features' }) step!: string;
  @ApiProperty() seconds!: number;
}

/** What a run has recorded so far. It is kept if the run fails. */
export interface JournalEntries {
  progress: RunProgress | null;
  rowCounts: RowCount[];
  timings: StepTiming[];
  notes: string[];
}

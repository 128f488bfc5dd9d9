import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import {
  Allow,
  ArrayMaxSize,
  ArrayMinSize,
  IsIn,
  IsInt,
  IsObject,
  IsOptional,
  Matches,
  Max,
  Min,
} from 'class-validator';
import { IdPath } from '../../platform/http/id-path.dto.js';
import { PageQuery } from '../../platform/http/paging.dto.js';
import { EXPERIMENT_NAME } from '../experiments/experiment.js';
import { EXPERIMENT_LIMITS } from '../experiments/limits.js';
import type { Overrides } from '../experiments/parse.js';
import { RUN_STATUSES, type RunStatus, RunSummary } from './run.entity.js';

const MAX_ID = 2 ** 31 - 1;
const MAX_COMPARED_RUNS = 10;

export class StartRunBody {
  static readonly shapeLimits = EXPERIMENT_LIMITS;

  @ApiPropertyOptional({
    oneOf: [{ type: 'string' }, { type: 'object', additionalProperties: true }],
    default: 'default',
    description: 'The name of an experiment, or a whole one for this run only.',
  })
  @Allow()
  experiment?: unknown;

  @ApiPropertyOptional({
    type: 'object',
    additionalProperties: true,
    example: { 'label.thresholdMinutes': 30 },
    description: 'Values by their dotted keys, for this run only.',
  })
  @IsObject()
  @IsOptional()
  overrides?: Overrides;
}

export class RunPlan {
  @ApiProperty({ example: 'default', description: 'Also the name of the model that would gain a version.' })
  experiment!: string;

  @ApiProperty({ type: 'integer', description: 'Settings of hyperparameters to try. 1 means no search.' })
  gridPoints!: number;

  @ApiProperty({ type: 'integer', description: 'Folds of cross-validation. 0 under `train.fast`.' })
  folds!: number;

  @ApiProperty({ type: [String], description: 'The run would have these among its `notes`.' })
  warnings!: string[];
}

export class RunQuery extends PageQuery {
  @ApiPropertyOptional()
  @Matches(EXPERIMENT_NAME, { message: 'experiment must be the name of an experiment' })
  @IsOptional()
  experiment?: string;

  @ApiPropertyOptional({ enum: RUN_STATUSES })
  @IsIn(RUN_STATUSES)
  @IsOptional()
  status?: RunStatus;
}

export class ArtifactPath extends IdPath {
  @ApiProperty({ example: 'report.html' })
  @Matches(/^[\w.-]{1,100}$/, { message: 'name must be the name of an artifact' })
  name!: string;
}

export class ArtifactInfo {
  @ApiProperty({ example: 'report.html' }) name!: string;
  @ApiProperty({ example: 'text/html; charset=utf-8' }) mediaType!: string;
  @ApiProperty({ type: 'integer' }) bytes!: number;
}

export class CompareQuery {
  @ApiProperty({ type: String, example: '3,4', description: 'Run ids, separated by commas.' })
  @Transform(({ value }) => String(value).split(',').map(Number))
  @Max(MAX_ID, { each: true })
  @Min(1, { each: true })
  @IsInt({ each: true })
  @ArrayMaxSize(MAX_COMPARED_RUNS)
  @ArrayMinSize(2)
  ids!: number[];
}

export class ComparedValues {
  @ApiProperty({ example: 'label.thresholdMinutes' }) key!: string;
  @ApiProperty({ type: 'array', items: {}, description: 'One for each run; null where it has none.' })
  values!: unknown[];
}

export class RunComparison {
  @ApiProperty({ type: [RunSummary] }) runs!: RunSummary[];
  @ApiProperty({ type: [ComparedValues], description: 'The settings in which the runs differ.' })
  settings!: ComparedValues[];
  @ApiProperty({ type: [ComparedValues], description: 'On the hold-out.' }) metrics!: ComparedValues[];
  @ApiProperty({ type: [String] }) notes!: string[];
}

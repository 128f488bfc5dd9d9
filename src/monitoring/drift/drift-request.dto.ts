import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsIn, IsInt, IsOptional, IsString, Max, Min } from 'class-validator';
import { PeriodBound } from '../../platform/http/period.dto.js';
import { DRIFT_SOURCES, type DriftSource } from './drift-report.dto.js';

export const DEFAULT_WINDOW_DAYS = 7;
export const LONGEST_WINDOW_DAYS = 366;

export class DriftRequest {
  @ApiPropertyOptional({ default: 'default', description: '`name` or `name@version`.' })
  @IsString()
  @IsOptional()
  model?: string;

  @ApiPropertyOptional({
    enum: DRIFT_SOURCES,
    description: '`history` when `from` or `to` is given, else `live`.',
  })
  @IsIn(DRIFT_SOURCES)
  @IsOptional()
  source?: DriftSource;

  @PeriodBound('A date or a time, in UTC unless it has an offset.')
  from?: string;

  @PeriodBound(
    'A date is included, a time is not. By default now, or the last stored flight with an outcome.',
  )
  to?: string;

  @ApiPropertyOptional({
    type: 'integer',
    minimum: 1,
    maximum: LONGEST_WINDOW_DAYS,
    default: DEFAULT_WINDOW_DAYS,
    description: 'The length of the window, unless both of its ends are given.',
  })
  @Max(LONGEST_WINDOW_DAYS)
  @Min(1)
  @IsInt()
  @IsOptional()
  days?: number;
}

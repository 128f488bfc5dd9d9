import { applyDecorators } from '@nestjs/common';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsBoolean, IsInt, IsString, IsTimeZone, Max, MaxLength, Min, ValidateIf } from 'class-validator';
import { LONGEST_WINDOW_DAYS } from '../../monitoring/drift/drift-request.dto.js';

/** Makes a field optional but, unlike `IsOptional`, refuses null. */
const IfGiven = () => ValidateIf((_, value) => value !== undefined);
const Flag = () => applyDecorators(ApiPropertyOptional({ type: Boolean }), IfGiven(), IsBoolean());
const Whole = (minimum: number, maximum: number) =>
  applyDecorators(
    ApiPropertyOptional({ type: 'integer', minimum, maximum }),
    IfGiven(),
    IsInt(),
    Min(minimum),
    Max(maximum),
  );

/** What is left out stays as it is, or for a new schedule takes its default. */
export class ScheduleChanges {
  @ApiPropertyOptional({ example: '0 8 * * 1' })
  @MaxLength(200)
  @IsString()
  @IfGiven()
  cron?: string;

  @ApiPropertyOptional({ example: 'America/New_York' })
  @IsTimeZone()
  @IsString()
  @IfGiven()
  timeZone?: string;

  @Flag() enabled?: boolean;
  @Flag() onlyWithNewData?: boolean;
  @Flag() download?: boolean;
  @Whole(3, LONGEST_WINDOW_DAYS) windowDays?: number;
  @Flag() retrainOnDrift?: boolean;
  @Whole(0, 8760) coolDownHours?: number;
}

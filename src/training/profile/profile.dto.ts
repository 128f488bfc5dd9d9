import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, Max, Min } from 'class-validator';

export class ProfileQuery {
  @ApiPropertyOptional({ example: '2013-01-01', description: 'The first date, or an instant, in UTC.' })
  @IsString()
  @IsOptional()
  from?: string;

  @ApiPropertyOptional({ example: '2013-12-31', description: 'The last date, or an instant to end before.' })
  @IsString()
  @IsOptional()
  to?: string;

  @ApiPropertyOptional({ type: 'integer', minimum: 1, maximum: 1440, default: 15 })
  @Type(() => Number)
  @Max(1440)
  @Min(1)
  @IsInt()
  thresholdMinutes: number = 15;
}

export class Completeness {
  @ApiProperty({ example: 'tailNumber' }) column!: string;
  @ApiProperty({ type: 'integer' }) present!: number;
  @ApiProperty({ type: Number, nullable: true, description: 'Null without rows.' }) share!: number | null;
}

export class TableProfile {
  @ApiProperty({ type: 'integer' }) rows!: number;
  @ApiProperty({ type: Date, nullable: true }) from!: Date | null;
  @ApiProperty({ type: Date, nullable: true }) to!: Date | null;
  @ApiProperty({ type: [Completeness] }) completeness!: Completeness[];
}

export class DelayCause {
  @ApiProperty({ example: 'weather' }) cause!: string;
  @ApiProperty({ type: 'integer', description: 'Delayed flights in which it had a part.' }) flights!: number;
  @ApiProperty({ type: 'integer' }) minutes!: number;
  @ApiProperty({ description: 'Of all minutes of arrival delay of delayed flights that name this cause.' })
  shareOfDelay!: number;
}

export class DelayRate {
  @ApiProperty({ example: 'ORD' }) value!: string;
  @ApiProperty({ type: 'integer' }) flights!: number;
  @ApiProperty({ type: 'integer' }) delayed!: number;
  @ApiProperty() rate!: number;
}

export class DelayRates {
  @ApiProperty({ example: 'originVisibilityMiles' }) by!: string;
  @ApiProperty({ type: [DelayRate] }) values!: DelayRate[];
}

export class Profile {
  @ApiProperty({ type: 'integer' }) thresholdMinutes!: number;
  @ApiProperty() flights!: TableProfile;
  @ApiProperty() observations!: TableProfile;
  @ApiProperty({ type: 'integer' }) cancelled!: number;
  @ApiProperty({ type: 'integer' }) diverted!: number;
  @ApiProperty({ type: 'integer', description: 'As planned, with a known delay.' }) arrived!: number;
  @ApiProperty({ type: 'integer' }) delayed!: number;
  @ApiProperty({ type: [DelayCause], description: 'Those that the data names.' }) causes!: DelayCause[];
  @ApiProperty({
    type: [DelayRates],
    description:
      'Months and hours are local at the origin. Rates by weather come from a sample of the flights.',
  })
  delayRates!: DelayRates[];
}

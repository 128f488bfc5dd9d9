import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, Max, MaxLength, Min } from 'class-validator';
import { type Page, PageQuery } from '../../platform/http/paging.dto.js';
import { ForecastDto, ObservationDto } from './report.dto.js';

const MAX_HOURS = 72;

export class WeatherQuery extends PageQuery {
  @ApiPropertyOptional({ example: 'EWR', description: 'IATA code, ICAO code or BTS id.' })
  @MaxLength(20)
  @IsString()
  @IsOptional()
  airport?: string;

  @ApiPropertyOptional({ description: 'A weather station such as KEWR, in place of an airport.' })
  @MaxLength(20)
  @IsString()
  @IsOptional()
  station?: string;

  @ApiPropertyOptional({
    description: 'By default now. With no offset it is local at the airport, or else UTC.',
  })
  @MaxLength(40)
  @IsString()
  @IsOptional()
  asOf?: string;

  @ApiPropertyOptional({ type: 'integer', minimum: 1, maximum: MAX_HOURS, default: 12 })
  @Type(() => Number)
  @Max(MAX_HOURS)
  @Min(1)
  @IsInt()
  hours: number = 12;
}

export class WeatherPage implements Page<ObservationDto> {
  @ApiProperty({ format: 'date-time' }) asOf!: string;

  @ApiProperty({ type: [ObservationDto], description: 'Of the `hours` up to `asOf`, newest first.' })
  items!: ObservationDto[];

  @ApiProperty({ type: 'integer' }) total!: number;
  @ApiProperty({ type: 'integer' }) limit!: number;
  @ApiProperty({ type: 'integer' }) offset!: number;

  @ApiProperty({
    type: ForecastDto,
    nullable: true,
    description: 'The latest for the airport or station, unless it had run out by `asOf`.',
  })
  forecast!: ForecastDto | null;
}

import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  ArrayMaxSize,
  IsArray,
  IsBoolean,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Matches,
  Max,
  MaxLength,
  Min,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { MAX_ID_LENGTH } from '../../aviation/flights/identity.js';
import { CARRIER, FLIGHT_NUMBER, MAX_DURATION_MINUTES, TAIL_NUMBER } from '../../flights/flight-values.js';

const MAX_BATCH_FLIGHTS = 10_000;
const MAX_WEATHER_LENGTH = 5000;

const text = (pattern: RegExp, what: string) => Matches(pattern, { message: `$property must be ${what}` });
const airport = text(/^\s*[A-Z0-9]{3,5}\s*$/i, 'a string with an IATA code, an ICAO code or a BTS id');
const dateTime = text(/^.{1,40}$/, 'a string with an ISO 8601 date and time, such as 2025-12-05T17:30');

/** Whether a request names a stored flight. Otherwise it describes one, which need not be stored. */
export function namesStoredFlight({ date, id }: PredictionRequest): boolean {
  return date != null || id != null;
}

/** gRPC sends an empty string for such a field when it is left out. */
const neededToDescribe = ValidateIf(
  (request: PredictionRequest, value: unknown) => !namesStoredFlight(request) || (value ?? '') !== '',
);

export class WhatIfWeather {
  @ApiPropertyOptional({
    type: String,
    maxLength: MAX_WEATHER_LENGTH,
    example: 'KEWR 052051Z 28025G38KT 1/2SM +SN FG VV002 M02/M03 A2941',
  })
  @IsOptional()
  @MaxLength(MAX_WEATHER_LENGTH)
  @IsString()
  origin?: string | null;

  @ApiPropertyOptional({ type: String, maxLength: MAX_WEATHER_LENGTH })
  @IsOptional()
  @MaxLength(MAX_WEATHER_LENGTH)
  @IsString()
  destination?: string | null;
}

export class PredictionRequest {
  @ApiPropertyOptional({ example: 'UA', description: 'IATA code, ICAO code or BTS id.' })
  @neededToDescribe
  @text(CARRIER, 'a string with an airline code or a BTS id')
  carrier?: string;

  @ApiPropertyOptional({ type: String, example: '464', description: 'It may start with the carrier.' })
  @IsOptional()
  @text(FLIGHT_NUMBER, 'a string of up to 8 digits or letters')
  flightNumber?: string | null;

  @ApiPropertyOptional({
    type: String,
    format: 'date',
    example: '2013-12-05',
    description:
      'With `carrier` and `flightNumber`, names a stored flight: the local day of its first published departure.',
  })
  @IsOptional()
  @text(/^\d{4}-\d\d-\d\d$/, 'a day such as 2013-12-05')
  date?: string | null;

  @ApiPropertyOptional({ type: String, description: 'Names a stored flight by itself.' })
  @IsOptional()
  @MaxLength(MAX_ID_LENGTH)
  @IsString()
  id?: string | null;

  @ApiPropertyOptional({
    example: 'EWR',
    description: 'IATA code, ICAO code or BTS id, in any letter case. With `date`, it chooses among legs.',
  })
  @neededToDescribe
  @airport
  origin?: string;

  @ApiPropertyOptional({ example: 'IAH' })
  @neededToDescribe
  @airport
  destination?: string;

  @ApiPropertyOptional({
    example: '2013-12-05T17:20',
    description:
      'With `carrier`, `origin` and `destination`, describes a flight in place of `date`. With no offset, local at the origin.',
  })
  @neededToDescribe
  @dateTime
  scheduledDeparture?: string;

  @ApiPropertyOptional({
    type: 'integer',
    minimum: 1,
    maximum: MAX_DURATION_MINUTES,
    example: 243,
    description: "With neither this nor `scheduledArrival`, the route's usual duration.",
  })
  @IsOptional()
  @Max(MAX_DURATION_MINUTES)
  @Min(1)
  @IsInt()
  scheduledDurationMinutes?: number | null;

  @ApiPropertyOptional({ type: String, description: 'With no offset, local at the destination.' })
  @IsOptional()
  @dateTime
  scheduledArrival?: string | null;

  @ApiPropertyOptional({ type: String, description: 'By default taken from the stored schedule.' })
  @IsOptional()
  @text(TAIL_NUMBER, 'a string with a registration such as N14228')
  tailNumber?: string | null;

  @ApiPropertyOptional({
    type: String,
    description:
      'Only what was known then is used. By default now, and for a described flight at the latest the scheduled departure. With no offset, local at the origin.',
  })
  @IsOptional()
  @dateTime
  asOf?: string | null;

  @ApiPropertyOptional({ type: String, default: 'default', description: '`name` or `name@version`.' })
  @IsOptional()
  @IsString()
  model?: string | null;

  @ApiPropertyOptional({ type: Boolean, default: false, description: 'Give the reasons.' })
  @IsOptional()
  @IsBoolean()
  explain?: boolean | null;

  @ApiPropertyOptional({
    type: WhatIfWeather,
    description: 'Raw METAR or TAF text, used for this request only.',
  })
  @IsOptional()
  @Type(() => WhatIfWeather)
  @ValidateNested()
  @IsObject({ message: 'weather must be an object with raw reports in origin or destination' })
  weather?: WhatIfWeather | null;
}

/** What validation has made sure of where `namesStoredFlight` is false. */
export type DescribedFlight = PredictionRequest &
  Required<Pick<PredictionRequest, 'carrier' | 'origin' | 'destination' | 'scheduledDeparture'>>;

export class BatchRequest {
  /** Each is validated by itself, so that a bad one does not fail the others. */
  @ApiProperty({ type: [PredictionRequest], maxItems: MAX_BATCH_FLIGHTS })
  @ArrayMaxSize(MAX_BATCH_FLIGHTS)
  @IsArray()
  flights!: unknown[];
}

import { applyDecorators } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  ArrayMaxSize,
  IsArray,
  IsBoolean,
  IsInt,
  IsNumber,
  IsObject,
  IsOptional,
  IsString,
  Matches,
  Max,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';
import {
  CARRIER,
  FLIGHT_NUMBER,
  MAX_DELAY_MINUTES,
  MAX_DISTANCE_MILES,
  MAX_DURATION_MINUTES,
  MIN_DELAY_MINUTES,
  TAIL_NUMBER,
} from '../flight-values.js';

const MAX_FLIGHTS = 10_000;

const Text = (pattern: RegExp, what: string) =>
  Matches(pattern, { message: `$property must be a string with ${what}` });
const ShortText = () => applyDecorators(IsString(), MaxLength(40));

const OptionalTime = (description: string) =>
  applyDecorators(ApiPropertyOptional({ type: String, description }), IsOptional(), ShortText());

const OptionalMinutes = (minimum: number, maximum: number, description?: string) =>
  applyDecorators(
    ApiPropertyOptional({ type: 'integer', minimum, maximum, description }),
    IsOptional(),
    IsInt(),
    Min(minimum),
    Max(maximum),
  );

const OptionalCause = () => OptionalMinutes(0, MAX_DELAY_MINUTES);
const OptionalFlag = () => applyDecorators(ApiPropertyOptional({ type: Boolean }), IsOptional(), IsBoolean());

/** The first five fields say which flight is meant. Whatever else is left out stays as it is stored. */
export class FlightUpdate {
  @ApiProperty({ example: 'UA', description: 'Airline code or BTS id.' })
  @Text(CARRIER, 'an airline code or a BTS id')
  carrier!: string;

  @ApiPropertyOptional({ type: String, example: '1545' })
  @IsOptional()
  @Text(FLIGHT_NUMBER, 'up to 8 digits or letters')
  flightNumber?: string | null;

  @ApiProperty({ example: 'EWR', description: 'IATA code, ICAO code or BTS id, in any letter case.' })
  @ShortText()
  origin!: string;

  @ApiProperty({ example: 'IAH' })
  @ShortText()
  destination!: string;

  @ApiProperty({ example: '2013-12-05T17:30', description: 'With no offset, local at the origin.' })
  @ShortText()
  scheduledDeparture!: string;

  @OptionalMinutes(
    1,
    MAX_DURATION_MINUTES,
    "With neither this nor `scheduledArrival`, the route's usual duration.",
  )
  scheduledDurationMinutes?: number | null;

  @OptionalTime('With no offset, local at the destination.') scheduledArrival?: string | null;

  @ApiPropertyOptional({ type: String, example: 'N14228' })
  @IsOptional()
  @Text(TAIL_NUMBER, 'a registration such as N14228')
  tailNumber?: string | null;

  @ApiPropertyOptional({ type: Number, minimum: 1, maximum: MAX_DISTANCE_MILES })
  @IsOptional()
  @Max(MAX_DISTANCE_MILES)
  @Min(1)
  @IsNumber()
  distanceMiles?: number | null;

  @OptionalTime('When it left the gate. With no offset, local at the origin.') actualDeparture?:
    string | null;
  @OptionalTime('When it reached the gate. With no offset, local at the destination.') actualArrival?:
    string | null;

  @OptionalMinutes(
    MIN_DELAY_MINUTES,
    MAX_DELAY_MINUTES,
    'In place of `actualDeparture`; negative when early.',
  )
  departureDelayMinutes?: number | null;

  @OptionalMinutes(MIN_DELAY_MINUTES, MAX_DELAY_MINUTES, 'In place of `actualArrival`; negative when early.')
  arrivalDelayMinutes?: number | null;

  @OptionalFlag() cancelled?: boolean | null;
  @OptionalFlag() diverted?: boolean | null;
  @OptionalCause() weatherDelayMinutes?: number | null;
  @OptionalCause() nasDelayMinutes?: number | null;
  @OptionalCause() carrierDelayMinutes?: number | null;
  @OptionalCause() securityDelayMinutes?: number | null;
  @OptionalCause() lateAircraftDelayMinutes?: number | null;
}

export class FlightUpdates {
  @ApiProperty({ type: [FlightUpdate], maxItems: MAX_FLIGHTS })
  @Type(() => FlightUpdate)
  @ValidateNested()
  @IsObject({ each: true, message: 'flights must hold only objects' })
  @ArrayMaxSize(MAX_FLIGHTS)
  @IsArray()
  flights!: FlightUpdate[];
}

export class FlightUpdateResult {
  @ApiProperty({ type: 'integer' }) read!: number;
  @ApiProperty({ type: 'integer', description: 'Flights that were new or have changed.' }) stored!: number;
  @ApiProperty({ type: 'integer' }) duplicates!: number;
  @ApiProperty({ type: [String] }) warnings!: string[];
}

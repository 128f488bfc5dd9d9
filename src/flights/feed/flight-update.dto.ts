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
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { MAX_ID_LENGTH } from '../../aviation/flights/identity.js';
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
const OptionalFlag = () =>
  applyDecorators(
    ApiPropertyOptional({
      type: Boolean,
      description: '`false` takes a `true` back, but only beside `knownAt`, `date` or `id`.',
    }),
    IsOptional(),
    IsBoolean(),
  );

/** Required unless the item names its flight by one of these fields. */
const NeededWithout = (...fields: ('id' | 'date')[]) =>
  ValidateIf(
    (update: FlightUpdate, value) => value != null || fields.every((field) => update[field] == null),
  );

/**
 * News of one flight. It is named by `id`; or by `carrier`, `flightNumber`, `date` and `origin`; or else by the five
 * fields from `carrier` to `scheduledDeparture`. Whatever is left out stays as it is.
 */
export class FlightUpdate {
  @ApiPropertyOptional({ type: String, description: 'Names a stored flight.' })
  @IsOptional()
  @MaxLength(MAX_ID_LENGTH)
  @IsString()
  id?: string | null;

  @OptionalTime(
    'The local day of the first published departure. It names the flight, and lets the item retime it.',
  )
  date?: string | null;

  @OptionalTime('When this became known. With no offset, local at the origin.')
  knownAt?: string | null;

  @ApiPropertyOptional({ example: 'UA', description: 'IATA code, ICAO code or BTS id. Needed without `id`.' })
  @NeededWithout('id')
  @Text(CARRIER, 'an airline code or a BTS id')
  carrier?: string;

  @ApiPropertyOptional({ type: String, example: '1545' })
  @IsOptional()
  @Text(FLIGHT_NUMBER, 'up to 8 digits or letters')
  flightNumber?: string | null;

  @ApiPropertyOptional({
    example: 'EWR',
    description: 'IATA code, ICAO code or BTS id, in any letter case. Needed without `id`.',
  })
  @NeededWithout('id')
  @ShortText()
  origin?: string;

  @ApiPropertyOptional({ example: 'IAH', description: 'Needed without `id` or `date`.' })
  @NeededWithout('id', 'date')
  @ShortText()
  destination?: string;

  @ApiPropertyOptional({
    example: '2013-12-05T17:30',
    description: 'With no offset, local at the origin. Needed without `id` or `date`.',
  })
  @NeededWithout('id', 'date')
  @ShortText()
  scheduledDeparture?: string;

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

  @OptionalTime('When the airline expects it to leave the gate. With no offset, local at the origin.')
  estimatedDeparture?: string | null;

  @OptionalTime('When the airline expects it to reach the gate. With no offset, local at the destination.')
  estimatedArrival?: string | null;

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
  @ApiProperty({
    type: 'integer',
    description: 'Flights that were new or have changed, and further items with a `knownAt` that were new.',
  })
  stored!: number;
  @ApiProperty({ type: 'integer' }) duplicates!: number;
  @ApiProperty({ type: [String] }) warnings!: string[];
}

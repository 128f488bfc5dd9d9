import { applyDecorators } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsOptional, Matches, MaxLength } from 'class-validator';
import { MAX_ID_LENGTH } from '../aviation/flights/identity.js';
import { PageQuery } from '../platform/http/paging.dto.js';

const Filter = (description?: string) =>
  applyDecorators(
    ApiPropertyOptional({ type: String, description }),
    IsOptional(),
    Matches(/^[\w :.+-]{1,40}$/, { message: '$property must be one code or time' }),
  );

const AS_OF = 'Shows only what was known then. With no offset, local at the origin, or without one UTC.';

export class AsOfQuery {
  @Filter(AS_OF) asOf?: string;
}

export class FlightPath {
  @ApiProperty()
  @MaxLength(MAX_ID_LENGTH)
  id!: string;
}

export class FlightFilterQuery extends PageQuery {
  @Filter(AS_OF) asOf?: string;
  @Filter('The local day of the first published departure.') date?: string;
  @Filter('The first month, day or instant of scheduled departure, in UTC.') from?: string;
  @Filter('The last month or day, or the instant at which to stop.') to?: string;
  @Filter() origin?: string;
  @Filter() destination?: string;
  @Filter() carrier?: string;
  @Filter() flightNumber?: string;
}

import { applyDecorators } from '@nestjs/common';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsOptional, Matches } from 'class-validator';
import { PageQuery } from '../platform/http/paging.dto.js';

const Filter = (description?: string) =>
  applyDecorators(
    ApiPropertyOptional({ type: String, description }),
    IsOptional(),
    Matches(/^[\w :.+-]{1,40}$/, { message: '$property must be one code or time' }),
  );

export class FlightFilterQuery extends PageQuery {
  @Filter('The first month, day or instant of scheduled departure, in UTC.') from?: string;
  @Filter('The last month or day, or the instant at which to stop.') to?: string;
  @Filter() origin?: string;
  @Filter() destination?: string;
  @Filter() carrier?: string;
  @Filter() flightNumber?: string;
}

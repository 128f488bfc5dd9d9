import { applyDecorators } from '@nestjs/common';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsOptional, IsString } from 'class-validator';
import { DateTime } from 'luxon';
import { DAY, type Instant, type Period } from '../../aviation/instant.js';
import { InputError } from '../errors.js';

export interface PeriodFields {
  from?: string;
  to?: string;
}

const BOUND = /^(19[7-9]|2\d\d)\d-\d\d-\d\d(T.+)?$/;

export const PeriodBound = (description: string) =>
  applyDecorators(ApiPropertyOptional({ description, example: '2013-12-01' }), IsOptional(), IsString());

/** A bare date is a UTC day, and as `to` it is included. */
export function boundsOf({ from, to }: PeriodFields): Partial<Period> {
  const bounds = { from: instantOf(from, 'from'), to: instantOf(to, 'to') };
  if (bounds.to !== undefined && !to!.includes('T')) bounds.to += DAY;
  if (bounds.from! >= bounds.to!) throw new InputError('from must be before to', 'from');
  return bounds;
}

function instantOf(text: string | null | undefined, field: string): Instant | undefined {
  if (text == null) return undefined;
  const time = DateTime.fromISO(text, { zone: 'utc' });
  if (BOUND.test(text) && time.isValid) return time.toMillis();
  throw new InputError(`${field} must be a date or a time, such as 2013-12-01 or 2013-12-01T17:30Z`, field);
}

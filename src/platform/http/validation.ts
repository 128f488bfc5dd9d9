import { type ArgumentMetadata, Injectable, type PipeTransform, type Type } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { validateSync, type ValidationError } from 'class-validator';
import { type FieldProblem, InputError } from '../errors.js';
import { checkShape, REQUEST_LIMITS, type ShapeLimits } from './shape.js';

/** A body with thousands of faults must not get an answer that is larger still. */
const MOST_PROBLEMS = 50;

/** A class whose input may be shaped unlike a usual request says so in a static `shapeLimits`. */
type DtoClass<Dto> = Type<Dto> & { shapeLimits?: ShapeLimits };

/** Builds a DTO from parsed input, or refuses it naming every wrong or unknown field. */
export function validated<Dto extends object>(type: DtoClass<Dto>, input: unknown): Dto {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) {
    throw new InputError('The body must be a JSON object, sent as application/json', 'body');
  }
  checkShape(input, type.shapeLimits ?? REQUEST_LIMITS);
  const dto = plainToInstance(type, input);
  const violations = validateSync(dto, {
    whitelist: true,
    forbidNonWhitelisted: true,
    stopAtFirstError: true,
  });
  refuseProblems(violations.flatMap((violation) => problemsOf(violation, '')));
  return dto;
}

export function refuseProblems(problems: FieldProblem[]): void {
  if (problems.length === 0) return;
  const first = problems.slice(0, MOST_PROBLEMS);
  throw new InputError(first.map(({ message }) => message).join('; '), first);
}

function problemsOf(
  { property, constraints = {}, children = [] }: ValidationError,
  parent: string,
): FieldProblem[] {
  const field = /^\d+$/.test(property)
    ? `${parent}[${property}]`
    : [parent, property].filter(Boolean).join('.');
  const own = Object.entries(constraints).map(([rule, text]) => ({
    field,
    message:
      rule === 'whitelistValidation' ? `${field} is not a known field` : text.replace(property, () => field),
  }));
  return [...own, ...children.slice(0, MOST_PROBLEMS).flatMap((child) => problemsOf(child, field))];
}

const UNVALIDATED_TYPES: unknown[] = [undefined, Object, String, Number, Boolean, Array];

/** Validates each body, query and parameter object that is declared as a DTO class. */
@Injectable()
export class DtoPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if (type === 'custom' || UNVALIDATED_TYPES.includes(metatype)) return value;
    return validated(metatype as Type<object>, value ?? {});
  }
}

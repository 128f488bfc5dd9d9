import { type ArgumentMetadata, Injectable, type PipeTransform, type Type } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { validateSync, type ValidationError } from 'class-validator';
import { type FieldProblem, InputError } from '../errors.js';

/** Builds a DTO from parsed input, or refuses it naming every wrong or unknown field. */
export function validated<Dto extends object>(type: Type<Dto>, input: unknown): Dto {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) {
    throw new InputError('The body must be a JSON object', 'body');
  }
  const dto = plainToInstance(type, input);
  refuseViolations(
    validateSync(dto, { whitelist: true, forbidNonWhitelisted: true, stopAtFirstError: true }),
  );
  return dto;
}

export function refuseViolations(violations: ValidationError[]): void {
  if (violations.length === 0) return;
  const problems = violations.flatMap((violation) => problemsOf(violation, ''));
  throw new InputError(problems.map(({ message }) => message).join('; '), problems);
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
  return [...own, ...children.flatMap((child) => problemsOf(child, field))];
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

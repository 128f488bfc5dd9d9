import { type ArgumentMetadata, Injectable, type PipeTransform, type Type } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { validateSync, type ValidationError } from 'class-validator';
import { type FieldProblem, InputError } from '../errors.js';

/** The transformer recurses, so a hostile body could otherwise overflow the stack. */
const DEEPEST_NESTING = 32;
/** A body with thousands of faults must not get an answer that is larger still. */
const MOST_PROBLEMS = 50;

/** Builds a DTO from parsed input, or refuses it naming every wrong or unknown field. */
export function validated<Dto extends object>(type: Type<Dto>, input: unknown): Dto {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) {
    throw new InputError('The body must be a JSON object, sent as application/json', 'body');
  }
  if (isNestedTooDeeply(input, DEEPEST_NESTING))
    throw new InputError('The body is nested too deeply', 'body');
  const dto = plainToInstance(type, input);
  refuseViolations(
    validateSync(dto, { whitelist: true, forbidNonWhitelisted: true, stopAtFirstError: true }),
  );
  return dto;
}

function isNestedTooDeeply(value: unknown, levelsLeft: number): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return levelsLeft === 0 || Object.values(value).some((inner) => isNestedTooDeeply(inner, levelsLeft - 1));
}

function refuseViolations(violations: ValidationError[]): void {
  if (violations.length === 0) return;
  const problems = violations.flatMap((violation) => problemsOf(violation, '')).slice(0, MOST_PROBLEMS);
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

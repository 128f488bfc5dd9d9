import type { Type } from '@nestjs/common';
import { getMetadataStorage, ValidationTypes } from 'class-validator';

type Input = Record<string, unknown>;
type Check = (input: Input, value: unknown) => boolean;

interface Field {
  property: string;
  /** The checks apply only if these hold. */
  conditions: Check[];
  checks: Check[];
}

/**
 * A class's class-validator rules, looked up once instead of for every object, which would cost more than
 * scoring a flight. It passes only what a full validation would; leave all else to that, for its messages.
 */
export function quickCheck<Dto extends object>(type: Type<Dto>): (input: unknown) => input is Dto {
  const storage = getMetadataStorage();
  const rules = storage.groupByPropertyName(storage.getTargetValidationMetadatas(type, '', false, false));
  const fields = Object.entries(rules).map(([property, metadatas]) => {
    const field: Field = { property, conditions: [], checks: [] };
    for (const { type: kind, constraints, constraintCls, each } of metadatas) {
      if (kind === ValidationTypes.CONDITIONAL_VALIDATION) field.conditions.push(constraints[0] as Check);
      else if (kind !== ValidationTypes.CUSTOM_VALIDATION || each) field.checks.push(() => false);
      else {
        for (const { instance } of storage.getTargetValidatorConstraints(constraintCls)) {
          field.checks.push(
            (object, value) =>
              instance.validate(value, { object, value, property, constraints, targetName: type.name }) ===
              true,
          );
        }
      }
    }
    return field;
  });
  const known = new Set(Object.keys(rules));

  return (input): input is Dto => {
    if (typeof input !== 'object' || input === null || Array.isArray(input)) return false;
    for (const key in input) if (!known.has(key)) return false;
    for (const { property, conditions, checks } of fields) {
      const value = (input as Input)[property];
      if (allHold(conditions, input as Input, value) && !allHold(checks, input as Input, value)) return false;
    }
    return true;
  };
}

function allHold(checks: Check[], input: Input, value: unknown): boolean {
  for (const holds of checks) if (!holds(input, value)) return false;
  return true;
}

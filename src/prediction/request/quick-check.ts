import type { Type } from '@nestjs/common';
import { getMetadataStorage, ValidationTypes } from 'class-validator';

type Input = Record<string, unknown>;
type Check = (input: Input, value: unknown) => boolean;

/**
 * A class's class-validator rules, looked up once instead of for every object, which would cost more than
 * scoring a flight. It passes only what a full validation would; leave all else to that, for its messages.
 */
export function quickCheck<Dto extends object>(type: Type<Dto>): (input: unknown) => input is Dto {
  const storage = getMetadataStorage();
  const rules = storage.groupByPropertyName(storage.getTargetValidationMetadatas(type, '', false, false));
  const fields = Object.entries(rules).map(([property, metadatas]) => {
    const conditions: Check[] = [];
    const checks: Check[] = [];
    for (const { type: kind, constraints, constraintCls, each } of metadatas) {
      if (kind === ValidationTypes.CONDITIONAL_VALIDATION) conditions.push(constraints[0] as Check);
      else if (kind !== ValidationTypes.CUSTOM_VALIDATION || each) checks.push(() => false);
      else {
        for (const { instance } of storage.getTargetValidatorConstraints(constraintCls)) {
          checks.push(
            (object, value) =>
              instance.validate(value, { object, value, property, constraints, targetName: type.name }) ===
              true,
          );
        }
      }
    }
    return (input: Input) => {
      const value = input[property];
      return (
        !conditions.every((applies) => applies(input, value)) || checks.every((holds) => holds(input, value))
      );
    };
  });
  const known = new Set(Object.keys(rules));

  return (input): input is Dto => {
    if (typeof input !== 'object' || input === null || Array.isArray(input)) return false;
    for (const key in input) if (!known.has(key)) return false;
    return fields.every((isValid) => isValid(input as Input));
  };
}

import { applyDecorators, type Type as Class } from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  IsBoolean,
  IsIn,
  IsInt,
  IsNumber,
  IsObject,
  IsOptional,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { JSONSchema, targetConstructorToSchema } from 'class-validator-jsonschema';

export interface KeySchema {
  description?: string;
  default?: unknown;
  properties?: Record<string, KeySchema>;
}

/** Every key is optional, and is described in the JSON Schema. */
export const Key = (description: string, ...rules: PropertyDecorator[]) =>
  applyDecorators(...rules, IsOptional(), JSONSchema({ description }));

export const WholeKey = (min: number, max: number, description: string) =>
  applyDecorators(IsInt(), Min(min), Max(max), IsOptional(), JSONSchema({ description, type: 'integer' }));

export const NumberKey = (min: number, max: number, description: string) =>
  Key(description, IsNumber({}, { message: '$property must be a number' }), Min(min), Max(max));

export const FlagKey = (description: string) =>
  Key(description, IsBoolean({ message: '$property must be true or false' }));

export const ChoiceKey = (choices: readonly string[], description: string) =>
  Key(description, IsIn(choices, { message: `$property must be one of ${choices.join(', ')}` }));

export const SectionKey = (section: Class<object>, description: string) =>
  applyDecorators(
    IsObject({ message: '$property must be a section with keys of its own' }),
    ValidateNested(),
    Type(() => section),
    IsOptional(),
    JSONSchema(() => ({ description, ...(schemaOf(section) as object) })),
  );

/** The JSON Schema of a section, with the defaults that its class sets. */
export function schemaOf(section: Class<object>): KeySchema {
  const { properties = {} } = targetConstructorToSchema(section) as KeySchema;
  for (const [key, value] of Object.entries<unknown>({ ...new section() })) {
    if (value !== undefined && !properties[key]!.properties) properties[key]!.default = value;
  }
  return { type: 'object', additionalProperties: false, properties } as KeySchema;
}

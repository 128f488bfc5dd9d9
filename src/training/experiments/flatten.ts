import { isSection } from './unknown-keys.js';

/** The values of nested sections by their dotted keys. */
export function flatten(section: object, prefix = ''): Map<string, unknown> {
  return new Map(
    Object.entries(section).flatMap(([key, value]: [string, unknown]) =>
      isSection(value) ? [...flatten(value, `${prefix}${key}.`)] : [[prefix + key, value] as const],
    ),
  );
}

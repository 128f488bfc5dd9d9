import { distance } from 'fastest-levenshtein';
import type { FieldProblem } from '../../platform/errors.js';
import type { KeySchema } from './keys.js';

/** No name is nearly this long, and comparing takes time by the length. */
const LONGEST_TYPO = 200;

export type Section = Record<string, unknown>;

export function isSection(value: unknown): value is Section {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** " Did you mean …?" if one of the choices is near enough, or else nothing. */
export function suggestion(word: string, choices: readonly string[]): string {
  const nearest = nearestOf(word, choices, (choice) => choice);
  return nearest === undefined ? '' : `. Did you mean ${nearest}?`;
}

function nearestOf<Choice>(word: string, choices: readonly Choice[], textOf: (choice: Choice) => string) {
  if (word.length > LONGEST_TYPO) return undefined;
  const typed = word.toLowerCase();
  const gap = (choice: Choice) => {
    const text = textOf(choice).toLowerCase();
    const edits = distance(typed, text);
    return typed.length > 3 && text.includes(typed) ? Math.min(edits, 2) : edits;
  };
  return choices
    .filter((choice) => gap(choice) <= Math.max(2, typed.length / 4))
    .sort((a, b) => gap(a) - gap(b))[0];
}

function pathsOf({ properties = {} }: KeySchema, parent: string[] = []): string[][] {
  return Object.entries(properties).flatMap(([key, schema]) => [
    [...parent, key],
    ...pathsOf(schema, [...parent, key]),
  ]);
}

/** Each key that the schema lacks, with the one that was probably meant, in its own section or in another. */
export function unknownKeys(document: Section, root: KeySchema): FieldProblem[] {
  const within = (section: Section, { properties = {} }: KeySchema, parent: string[]): FieldProblem[] =>
    Object.entries(section).flatMap(([key, value]) => {
      const path = [...parent, key];
      const schema = Object.hasOwn(properties, key) ? properties[key] : undefined;
      if (schema) return schema.properties && isSection(value) ? within(value, schema, path) : [];
      const siblings = Object.keys(properties).map((name) => [...parent, name]);
      const meant = nearestOf(key, [...siblings, ...pathsOf(root)], (choice) => choice.at(-1)!);
      const advice = meant
        ? `Did you mean ${meant.join('.')}?`
        : `Those here are ${Object.keys(properties).join(', ')}`;
      return [{ field: path.join('.'), message: `${path.join('.')} is not a known key. ${advice}` }];
    });
  return within(document, root, []);
}

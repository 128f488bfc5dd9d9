import { InputError } from '../errors.js';

export interface ShapeLimits {
  /** The most keys in any one object. class-transformer is quadratic in this number. */
  keys: number;
  /** The most values in the whole input, at every depth. */
  values: number;
}

/** Room for the largest batch of flights, each with every field. */
export const REQUEST_LIMITS: ShapeLimits = { keys: 100, values: 300_000 };

/** Validation and serialisation recurse, so deeper input could overflow the stack. */
export const DEEPEST_NESTING = 32;
const LONGEST_KEY = 200;

/**
 * Refuses parsed input that the libraries behind it would stall on, fail on or misread. It takes linear time, and
 * stops at the first fault. `name` stands for the whole input in messages.
 */
export function checkShape(input: unknown, limits: ShapeLimits, name = 'body'): void {
  const path: (string | number)[] = [];
  let valuesLeft = limits.values;

  function refuse(complaint: string, at = path): never {
    const steps = at.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
    const field = steps.join('').replace(/^\./, '');
    throw new InputError(`${field || `The ${name}`} ${complaint}`, field || name);
  }

  function visit(value: unknown): void {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
    if (path.length === DEEPEST_NESTING) refuse(`is nested too deeply: over ${DEEPEST_NESTING} levels`, []);
    // YAML's !!set and !!omap make these, and their contents would go unchecked.
    if (value instanceof Map || value instanceof Set) refuse('must be a plain list or section');
    const keys = Array.isArray(value) ? undefined : Object.keys(value);
    if (keys && keys.length > limits.keys) refuse(`has ${keys.length} keys, and the limit is ${limits.keys}`);
    valuesLeft -= (keys ?? (value as unknown[])).length;
    if (valuesLeft < 0) refuse(`holds more than the limit of ${limits.values} values`, []);
    for (const key of keys ?? (value as unknown[]).keys()) {
      if (typeof key === 'string') checkKey(key);
      path.push(key);
      visit((value as Record<string, unknown>)[key]);
      path.pop();
    }
  }

  function checkKey(key: string): void {
    if (key.length > LONGEST_KEY) refuse(`has a key longer than the limit of ${LONGEST_KEY} characters`);
    // class-transformer throws on `constructor`, and silently drops `toString` and the like.
    if (key in Object.prototype) refuse('is not a known key', [...path, key]);
  }

  visit(input);
}

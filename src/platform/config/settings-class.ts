import { messageOf, SettingsError } from '../errors.js';
import type { Setting } from './setting.js';

type Values<Fields> = {
  readonly [Key in keyof Fields]: Fields[Key] extends Setting<infer Value> ? Value : never;
};

export interface SettingsDescription {
  readonly settings: Setting[];
  /** What is wrong with them in the present environment. */
  problems(): string[];
}

interface Options<Fields> {
  /** Checks across several settings. Each throws when it is broken. */
  rules?: ((values: Values<Fields>) => unknown)[];
  /** For settings of the server whose module commands load too: a wrong value throws only where it is used. */
  refusedOnUse?: boolean;
}

/**
 * The base of an injectable class with a typed field for each setting, read from the environment on construction.
 *
 * `@nestjs/config` does not serve here. It keeps no description of the fields from which to make the manual, its
 * `registerAs` groups stop at the first that is wrong, the logger and the database need their settings before Nest
 * starts, and it would add 19 MB of dependencies.
 */
export function settingsClass<Fields extends Record<string, Setting>>(
  fields: Fields,
  { rules = [], refusedOnUse = false }: Options<Fields> = {},
): SettingsDescription & (new () => Values<Fields>) {
  function readInto(values: object): string[] {
    // A rule that uses a wrong value repeats that value's problem.
    const problems = new Set<string>();
    for (const [key, field] of Object.entries(fields)) {
      try {
        Object.assign(values, { [key]: field.read() });
      } catch (error) {
        problems.add(messageOf(error));
        Object.defineProperty(values, key, {
          get: () => {
            throw error;
          },
        });
      }
    }
    for (const rule of rules) {
      try {
        rule(values as Values<Fields>);
      } catch (error) {
        problems.add(messageOf(error));
      }
    }
    return [...problems];
  }

  return class {
    static readonly settings = Object.values(fields);
    static readonly problems = () => readInto({});

    constructor() {
      const problems = readInto(this);
      if (problems.length > 0 && !refusedOnUse) throw new SettingsError(problems.join('\n'));
    }
  } as SettingsDescription & (new () => Values<Fields>);
}

import { SettingsError } from '../errors.js';

/** Turns the text of a variable into its value. */
export interface SettingType<Value> {
  /** Completes the sentence "It must be …", in a refusal and in the manual. */
  expected: string;
  /** Undefined for a wrong text. */
  parse: (text: string) => Value | undefined;
  /** A refusal leaves the text out. */
  isSecret?: boolean;
}

/** One environment variable. */
export interface Setting<Value = unknown> {
  name: string;
  expected: string;
  /** As the manual shows it. */
  default: string;
  meaning: string;
  read(): Value;
}

/** Written as in the environment. One that depends on the machine also has words for the manual. */
type Default = string | number | { value: string | number; shownAs: string };

/** An empty variable counts as unset. */
export function variable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

export function variableNames(): string[] {
  return Object.keys(process.env);
}

export function optional<Value>(
  name: string,
  type: SettingType<Value>,
  meaning: string,
): Setting<Value | undefined> {
  const read = () => {
    const text = variable(name);
    return text === undefined ? undefined : parse(name, type, text);
  };
  return { name, expected: type.expected, default: '', meaning, read };
}

export function setting<Value>(
  name: string,
  type: SettingType<Value>,
  fallback: Default,
  meaning: string,
): Setting<Value> {
  const { value, shownAs } =
    typeof fallback === 'object' ? fallback : { value: fallback, shownAs: `\`${fallback}\`` };
  const read = () => parse(name, type, variable(name) ?? String(value));
  return { name, expected: type.expected, default: shownAs, meaning, read };
}

function parse<Value>(name: string, type: SettingType<Value>, text: string): Value {
  const value = type.parse(text);
  if (value !== undefined) return value;
  // An address may hold a password, even one that was put into the wrong variable.
  const found = type.isSecret || text.includes('://') ? '' : `, not "${text}"`;
  throw new SettingsError(`${name} must be ${type.expected}${found}`);
}

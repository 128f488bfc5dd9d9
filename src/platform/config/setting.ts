import { InputError } from '../errors.js';

/** Settings are environment variables. An empty one counts as unset, and a wrong one is refused by name. */
export function textSetting(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

export function numberSetting(name: string, fallback: number, { min = 0, max = Infinity } = {}): number {
  const text = textSetting(name);
  if (text === undefined) return fallback;
  const value = Number(text);
  if (Number.isFinite(value) && value >= min && value <= max) return value;
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new InputError(`${name} must be a number ${range}, not "${text}"`);
}

export function portSetting(name: string, fallback: number): number {
  const port = numberSetting(name, fallback, { max: 65_535 });
  if (!Number.isInteger(port)) throw new InputError(`${name} must be a whole number, not "${port}"`);
  return port;
}

export function choiceSetting<Choice extends string>(
  name: string,
  choices: readonly Choice[],
  fallback: Choice,
): Choice {
  const text = textSetting(name)?.toLowerCase() ?? fallback;
  const choice = choices.find((candidate) => candidate === text);
  if (choice === undefined)
    throw new InputError(`${name} must be one of ${choices.join(', ')}, not "${text}"`);
  return choice;
}

export function flagSetting(name: string, fallback = false): boolean {
  return ['1', 'true'].includes(choiceSetting(name, ['1', '0', 'true', 'false'], fallback ? '1' : '0'));
}

/** The message leaves the value out, since an address may hold a password. */
export function urlSetting(name: string, protocols = ['http', 'https']): string | undefined {
  const text = textSetting(name);
  if (text === undefined) return undefined;
  if (protocols.some((protocol) => text.startsWith(`${protocol}://`)) && URL.canParse(text)) {
    return text.replace(/\/+$/, '');
  }
  throw new InputError(`${name} must be an address that starts with ${protocols.join(':// or ')}://`);
}

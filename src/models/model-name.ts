import { InputError } from '../platform/errors.js';

export const DEFAULT_MODEL = 'default';
export const MAX_VERSION = 2 ** 31 - 1;

export const MODEL_NAME = /^[A-Za-z0-9][\w.-]{0,62}$/;
export const MODEL_NAME_RULE = 'must be up to 63 letters, digits, dots, dashes or underscores';

export function assertModelName(name: string, field = 'name'): void {
  if (!MODEL_NAME.test(name)) throw new InputError(`A model's name ${MODEL_NAME_RULE}`, field);
}

/** Reads `name` or `name@version`. */
export function parseModelReference(reference: string): { name: string; version?: number } {
  const [, name, version] = /^([^@]*)(?:@([1-9]\d{0,8}))?$/.exec(reference) ?? [];
  if (name === undefined || !MODEL_NAME.test(name)) {
    throw new InputError('model must be a name, or a name and a version such as default@3', 'model');
  }
  return version === undefined ? { name } : { name, version: Number(version) };
}

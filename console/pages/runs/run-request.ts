import { messageOf } from '../../api/error';
import type { StartRunBody } from '../../api/generated/schema';

/** The dialog's fields, trimmed. An empty one is undefined. */
export interface RunDraft {
  experiment: string | undefined;
  changes: string | undefined;
}

async function overridesIn(text: string | undefined): Promise<StartRunBody['overrides']> {
  if (!text) return undefined;
  const { parse } = await import('yaml');
  let overrides: unknown;
  try {
    overrides = parse(text);
  } catch (error) {
    throw new Error(`The changes are not valid YAML. ${messageOf(error)}`, { cause: error });
  }
  if (typeof overrides !== 'object' || Array.isArray(overrides))
    throw new Error('Write each change on its own line, as key: value.');
  return { ...overrides };
}

export async function requestOf({ experiment, changes }: RunDraft): Promise<StartRunBody> {
  return { experiment, overrides: await overridesIn(changes) };
}

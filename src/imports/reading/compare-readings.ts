import { createHash } from 'node:crypto';
import { InputError } from '../../platform/errors.js';
import { reportsUntilOf } from '../../weather/reports/reports-until.js';
import type { Output, ReadContext } from '../formats/format.js';
import type { ReadOptions } from '../import-options.js';
import type { Content } from './content.js';

/** Whether two sets of options give the same rows. It stops at the first batch that differs. */
export async function readsTheSame(
  content: Content,
  context: Pick<ReadContext, 'directory' | 'importedAt'>,
  ...choices: [ReadOptions, ReadOptions]
): Promise<boolean> {
  const [a, b] = choices;
  if (a.dateOrder === b.dateOrder && a.reportsUntil === b.reportsUntil) return true;
  const readings = choices.map((options) => {
    const hash = createHash('sha256');
    const add = (row: object) => void hash.update(JSON.stringify(row));
    const ignore = () => undefined;
    const output: Output = {
      ...{ flight: add, news: add, observation: add, forecast: add, reference: add },
      ...{ reject: ignore, skip: ignore, warn: ignore },
    };
    const steps = content.read(
      { ...context, reportsUntil: reportsUntilOf(options), output },
      options.dateOrder,
    );
    return { steps, digest: () => hash.copy().digest('hex') };
  });
  try {
    for (let isRead = false; !isRead;) {
      for (const { steps } of readings) isRead = (await steps.next()).done ?? false;
      if (readings[0]!.digest() !== readings[1]!.digest()) return false;
    }
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  } finally {
    for (const { steps } of readings) await steps.return(undefined);
  }
}

import { UnfitDataError } from '../../ml/index.js';
import { Settings } from '../../platform/config/settings.js';
import { openContext } from '../../platform/context.js';
import { isDatabaseOutage } from '../../platform/database/outage.js';
import { InputError, messageOf, UnavailableError } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import { TrainingModule } from '../training.module.js';
import type { Failure, Order } from './messages.js';
import { TrainingTasks } from './training-tasks.js';

function failureOf(error: unknown): Failure {
  const message = messageOf(error);
  if (error instanceof InputError) return { kind: 'refusal', message, problems: error.problems };
  if (error instanceof UnfitDataError) return { kind: 'refusal', message };
  if (error instanceof UnavailableError || isDatabaseOutage(error)) return { kind: 'accident', message };
  loggerFor('training').error({ err: error }, 'Training failed');
  return { kind: 'fault', message };
}

export async function carryOut(
  { task, databaseUrl }: Order,
  onJournal: (journal: JournalEntries) => void,
): Promise<Failure | undefined> {
  try {
    const context = await openContext([TrainingModule], { databaseUrl, home: new Settings().home });
    const tasks = context.get(TrainingTasks);
    const work = task.kind === 'run' ? tasks.run(task.claim, onJournal) : tasks.help(task.lease, task.worker);
    await work.finally(() => context.close());
    return undefined;
  } catch (error) {
    return failureOf(error);
  }
}

import type { INestApplicationContext } from '@nestjs/common';
import { UnfitDataError } from '../../ml/index.js';
import { Settings } from '../../platform/config/settings.js';
import { openContext } from '../../platform/context.js';
import { isDatabaseOutage } from '../../platform/database/outage.js';
import { InputError, messageOf, UnavailableError } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import { TrainingModule } from '../training.module.js';
import type { Failure, Order } from './messages.js';
import { SharedSearch } from './shared-search.js';
import { TrainingTasks } from './run-executor.js';

/** Opened for the first task, and kept until the parent ends this process. */
let context: INestApplicationContext | undefined;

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
    context ??= await openContext([TrainingModule], { databaseUrl, home: new Settings().home });
    if (task.kind === 'run') await context.get(TrainingTasks).run(task.claim, onJournal);
    else await context.get(SharedSearch).help(task.job, task.worker);
    return undefined;
  } catch (error) {
    return failureOf(error);
  }
}

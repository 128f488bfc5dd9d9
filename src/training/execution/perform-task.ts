import type { INestApplicationContext } from '@nestjs/common';
import { UnfitDataError } from '../../ml/index.js';
import { openContext } from '../../platform/context.js';
import { isDatabaseOutage } from '../../platform/database/outage.js';
import { asDiskFull } from '../../platform/disk.js';
import { InputError, messageOf, UnavailableError } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import { Settings } from '../../platform/platform.settings.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import { TrainingModule } from '../training.module.js';
import type { TaskFailure, TaskRequest } from './messages.js';
import { RunExecutorService } from './run-executor.service.js';
import { SharedSearchService } from './shared-search.service.js';

/** Opened for the first task, and kept until the parent ends this process. */
let context: INestApplicationContext | undefined;

function failureOf(error: unknown): TaskFailure {
  const message = messageOf(error);
  if (error instanceof InputError) return { kind: 'invalid', message, problems: error.problems };
  if (error instanceof UnfitDataError) return { kind: 'invalid', message };
  const diskFull = asDiskFull(error);
  if (diskFull) return { kind: 'transient', message: diskFull.message };
  if (error instanceof UnavailableError || isDatabaseOutage(error)) return { kind: 'transient', message };
  loggerFor('training').error({ err: error }, 'Training failed');
  return { kind: 'fatal', message };
}

/** Runs in the training process. It never throws: an error becomes a failure that can be sent to the parent. */
export async function performTask(
  { task, databaseUrl }: TaskRequest,
  onJournal: (journal: JournalEntries) => void,
): Promise<TaskFailure | undefined> {
  try {
    context ??= await openContext([TrainingModule], { databaseUrl, home: new Settings().home });
    if (task.kind === 'run') await context.get(RunExecutorService).run(task.claim, onJournal);
    else await context.get(SharedSearchService).help(task.job, task.worker);
    return undefined;
  } catch (error) {
    return failureOf(error);
  }
}

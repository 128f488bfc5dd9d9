import type { INestApplicationContext } from '@nestjs/common';

/** Loads the services only when a command runs, so that `--help` stays quick. */
export async function withTraining<Result>(
  work: (context: INestApplicationContext) => Promise<Result>,
): Promise<Result> {
  const { withContext } = await import('../../platform/context.js');
  const { TrainingModule } = await import('../../training/training.module.js');
  return withContext([TrainingModule], work);
}

import type { INestApplicationContext } from '@nestjs/common';
import { ForegroundTrainingService } from '../../training/execution/foreground-training.service.js';
import type { Run } from '../../training/runs/run.entity.js';
import { type RunRequest, RunService } from '../../training/runs/run.service.js';
import { showProgress } from '../output.js';
import { stopRequested } from '../stop-signal.js';
import { progressDetail } from './run-text.js';

/** Trains an experiment with progress on stderr. Ctrl-C cancels. The context needs `TrainingModule`. */
export async function trainWithProgress(
  context: INestApplicationContext,
  request: Omit<RunRequest, 'trigger'> = {},
): Promise<Run> {
  const { warnings } = await context.get(RunService).plan(request);
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  const cancelling = new AbortController();
  void stopRequested().then(() => cancelling.abort());
  return context.get(ForegroundTrainingService).train(
    { ...request, trigger: 'command' },
    {
      signal: cancelling.signal,
      onProgress: (progress) => showProgress(progress.step, progressDetail(progress)),
    },
  );
}

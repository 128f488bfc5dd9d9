import type { Command } from 'commander';
import { printResult } from '../output.js';
import { type ExperimentOptions, withExperiment } from '../training/experiment-options.js';
import { withTraining } from '../training/with-training.js';

export function register(program: Command): void {
  withExperiment(program.command('train'))
    .description('train a new version of a model; a file is also stored under its name')
    .action(async (argument: string, options: ExperimentOptions, command: Command) => {
      const { experimentRequest } = await import('../training/experiment-request.js');
      const { experiment, overrides, file } = experimentRequest(argument, options);
      const { trainWithProgress } = await import('../training/train.js');
      const { describeRun } = await import('../training/run-text.js');
      const { AuditService } = await import('../../platform/audit/audit.service.js');
      const { PromotionService } = await import('../../models/promotion/promotion.service.js');
      const { ExperimentService } = await import('../../training/experiments/experiment.service.js');
      await withTraining(async (context) => {
        const run = await trainWithProgress(context, { experiment, overrides, toBeStored: file?.definition });
        const model = { name: run.experiment, version: run.modelVersion! };
        if (file?.definition.name === model.name)
          await context.get(ExperimentService).save(file.text, model.name);
        await context.get(AuditService).recordCommand('train', { run: run.id, ...model });
        const promotion = await context.get(PromotionService).decide(model.name, model.version);
        const { holdout, rowCounts, timings, notes, result } = run;
        const verdict = `Version ${model.version} ${promotion.promoted ? 'now serves' : 'does not serve'}: ${promotion.reason}`;
        printResult(
          command,
          { run: run.id, model, promotion, holdout, notes, rowCounts, timings, ...result },
          () =>
            `${describeRun(run, { inFull: false })}\n\n${verdict}\nFor plots: flightcast report ${run.id} --out DIR`,
        );
      });
    });
}

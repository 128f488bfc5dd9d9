import type { Command } from 'commander';
import { exportGroup, type ExportOptions, withExportOptions, writeExport } from '../export-group.js';
import { type ExperimentOptions, withExperiment } from '../training/experiment-options.js';
import { withTraining } from '../training/with-training.js';

type Options = ExportOptions & ExperimentOptions & { transformed?: boolean };

export function register(program: Command): void {
  withExportOptions(withExperiment(exportGroup(program).command('features')))
    .description("write an experiment's development and hold-out rows, with their labels")
    .option('--transformed', 'as the learner gets them: numbers only, after the fitted transforms')
    .action(async (argument: string, options: Options) => {
      const { experimentRequest, resolveExperiment } = await import('../training/experiment-request.js');
      const { FeatureExportService } = await import('../../training/studies/feature-export.service.js');
      const request = experimentRequest(argument, options);
      await withTraining(async (context) =>
        context
          .get(FeatureExportService)
          .export(await resolveExperiment(context, request), options, (table) => writeExport(table, options)),
      );
    });
}

import path from 'node:path';
import type { Command } from 'commander';
import { wholeNumber } from '../arguments.js';
import { printResult } from '../output.js';
import { withTraining } from '../training/with-training.js';

export function register(program: Command): void {
  program
    .command('report')
    .description("write a run's report page, tables, plots and model to a folder")
    .argument('<run>', 'its id', wholeNumber(1))
    .option('--out <folder>', 'default: run-<id>')
    .action(async (run: number, { out = `run-${run}` }: { out?: string }, command: Command) => {
      const { RunFilesService } = await import('../../training/reports/run-files.service.js');
      const files = await withTraining((context) => context.get(RunFilesService).writeTo(out, run));
      const page = path.resolve(out, 'report.html');
      printResult(
        command,
        { run, folder: path.resolve(out), files },
        () => `Wrote ${files.length} files. Open ${page}`,
      );
    });
}

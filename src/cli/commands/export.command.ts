import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { wholeNumber } from '../arguments.js';
import { exportGroup, type ExportOptions, withExportOptions, writeExport } from '../export-group.js';

const DESCRIPTIONS = {
  flights: 'stored flights, in a layout that import reads',
  news: 'what was said of flights, by their date, in a layout that import reads',
  observations: 'stored observations, in a layout that import reads',
  forecasts: 'stored forecasts, a row for each period',
};

export function register(program: Command): void {
  for (const kind of ['flights', 'news', 'observations', 'forecasts'] as const) {
    withExportOptions(exportGroup(program).command(kind))
      .description(DESCRIPTIONS[kind])
      .option('--from <time>', 'the first month, day or instant, in UTC')
      .option('--to <time>', 'the last month or day, or the instant at which to stop')
      .action(async (options: ExportOptions & { from?: string; to?: string }) => {
        const { ExportService } = await import('../../imports/export/export.service.js');
        const { ImportsModule } = await import('../../imports/imports.module.js');
        const { periodOf } = await import('../../platform/http/period.js');
        const { withContext } = await import('../../platform/context.js');
        const period = periodOf(options);
        await withContext([ImportsModule], (context) =>
          context.get(ExportService).export(kind, period, (table) => writeExport(table, options)),
        );
      });
  }

  exportGroup(program)
    .command('rejected')
    .description('the rows that an import set aside, with their lines and reasons, as CSV')
    .argument('<id>', "the import's id", wholeNumber(1))
    .action(async (id: number) => {
      const { ImportService } = await import('../../imports/import.service.js');
      const { ImportsModule } = await import('../../imports/imports.module.js');
      const { withContext } = await import('../../platform/context.js');
      await withContext([ImportsModule], async (context) =>
        pipeline(await context.get(ImportService).rejectedRows(id), process.stdout, { end: false }),
      );
    });
}

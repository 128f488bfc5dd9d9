import type { Command } from 'commander';
import { printResult } from '../output.js';

const DESCRIPTIONS = {
  flights: 'flights that are scheduled to leave in a period, with all their news',
  weather: 'observations made and forecasts issued in a period',
};

export function register(program: Command): void {
  const group = program.command('delete').description('remove a period of stored data, whatever its source');
  for (const kind of ['flights', 'weather'] as const) {
    group
      .command(kind)
      .description(DESCRIPTIONS[kind])
      .requiredOption('--from <day>', 'the first month, day or instant, in UTC')
      .requiredOption('--to <day>', 'the last month or day, or the instant at which to stop')
      .option('--yes', 'delete; without this it only counts')
      .action(
        async ({ from, to, yes = false }: { from: string; to: string; yes?: boolean }, command: Command) => {
          const { ImportsModule } = await import('../../imports/imports.module.js');
          const { RemovalService } = await import('../../imports/removal/removal.service.js');
          const { AuditService } = await import('../../platform/audit/audit.service.js');
          const { withContext } = await import('../../platform/context.js');
          const { periodOf } = await import('../../platform/http/period.js');
          const period = periodOf({ from, to });
          const counts = await withContext([ImportsModule], async (context) => {
            const removal = context.get(RemovalService);
            if (!yes) return removal.count(kind, period);
            const deleted = await removal.deletePeriod(kind, period);
            await context.get(AuditService).recordCommand(`delete ${kind}`, { from, to, ...deleted });
            return deleted;
          });
          const what = Object.entries(counts)
            .map(
              ([name, count]) => `${count.toLocaleString('en-US')} ${count === 1 ? name.slice(0, -1) : name}`,
            )
            .join(' and ');
          printResult(command, { deleted: yes, ...counts }, () =>
            yes ? `Deleted ${what}.` : `This would delete ${what}. Pass --yes to do it.`,
          );
        },
      );
  }
}

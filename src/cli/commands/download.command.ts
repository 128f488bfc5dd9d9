import type { Command } from 'commander';
import type { DownloadResult } from '../../imports/download/download.service.js';
import type { DownloadedMonth } from '../../imports/download/month-download.service.js';
import type { ImportedFile } from '../../imports/imported-file.dto.js';
import { formatTable, printResult, showProgress } from '../output.js';

interface Options {
  from: string;
  to?: string;
  weather: boolean;
}

export function register(program: Command): void {
  program
    .command('download')
    .description('get and import BTS flights and their weather history; run it again to resume')
    .requiredOption('--from <YYYY-MM>', 'the first month')
    .option('--to <YYYY-MM>', 'the last month (default: the first)')
    .option('--no-weather', 'get the flights only')
    .action(download);
}

async function download({ from, to = from, weather }: Options, command: Command): Promise<void> {
  const { DownloadModule } = await import('../../imports/download/download.module.js');
  const { DownloadService } = await import('../../imports/download/download.service.js');
  const { AuditService } = await import('../../platform/audit/audit.service.js');
  const { withContext } = await import('../../platform/context.js');
  const result = await withContext([DownloadModule], async (context) => {
    const downloaded = await context
      .get(DownloadService)
      .download(from, to, { weather, onProgress: showProgress });
    await context.get(AuditService).recordCommand('download', { from, to });
    return downloaded;
  });
  printResult(command, result, describeDownload);
  const incomplete = result.months.filter(({ status }) => status === 'incomplete').map(({ month }) => month);
  if (incomplete.length > 0) {
    throw new Error(
      `Some files of ${incomplete.join(', ')} were refused. Run this again to fetch them anew.`,
    );
  }
}

const STATUS_WORDS: Record<DownloadedMonth['status'], string> = {
  imported: 'imported',
  present: 'already here',
  unpublished: 'not published yet',
  incomplete: 'incomplete',
};

function describeDownload({ months, reference, warnings }: DownloadResult): string {
  const storedOf = (files: ImportedFile[], kind: ImportedFile['kind']): number =>
    files.reduce((sum, file) => sum + (file.kind === kind ? file.stored : 0), 0);
  const table = formatTable(
    ['Month', 'Status', 'New flights', 'New observations', 'New forecasts'],
    months.map(({ month, status, files }) => [
      month,
      STATUS_WORDS[status],
      ...(['flights', 'observations', 'forecasts'] as const).map((kind) => storedOf(files, kind)),
    ]),
  );
  const notes = [...months.flatMap(({ files }) => files), ...reference].flatMap((file) =>
    (file.error ? [file.error] : file.warnings).map((note) => `${file.name}: ${note}`),
  );
  const isAnyUnpublished = months.some(({ status }) => status === 'unpublished');
  const lateness = isAnyUnpublished ? ['BTS publishes a month one to three months after its end.'] : [];
  return [table, ...notes, ...warnings, ...lateness].join('\n');
}

import type { Command } from 'commander';
import type { ReadOptions } from '../../imports/import-options.js';
import type { ImportResult } from '../../imports/imported-file.dto.js';
import { InputError } from '../../platform/errors.js';
import { dateOrderOption, wholeNumber } from '../arguments.js';
import { formatTable, printResult, showProgress } from '../output.js';

export function register(program: Command): void {
  program
    .command('import')
    .description('store flights, weather and reference tables, recognised by their content')
    .argument('[paths...]', 'files or folders')
    .addOption(dateOrderOption())
    .option(
      '--reports-until <YYYY-MM[-DD]>',
      'when the latest raw METAR or TAF text was issued (default: now)',
    )
    .option(
      '--max-rejected-percent <percent>',
      'refuse a file with more bad rows than this (default: 5)',
      wholeNumber(0, 100),
    )
    .option('--replay', 'read the kept originals again, after importing any paths')
    .action(importFiles);
}

async function importFiles(
  paths: string[],
  options: ReadOptions & { replay?: boolean },
  command: Command,
): Promise<void> {
  if (paths.length === 0 && !options.replay)
    throw new InputError('Name the files or folders to import, or pass --replay');
  const { ImportsModule } = await import('../../imports/imports.module.js');
  const { ImportService } = await import('../../imports/import.service.js');
  const { throwIfRefused } = await import('../../imports/imported-file.dto.js');
  const { AuditService } = await import('../../platform/audit/audit.service.js');
  const { withContext } = await import('../../platform/context.js');
  const onProgress = (name: string, rows: number) =>
    showProgress(`Importing ${name}`, `${rows.toLocaleString('en-US')} rows`);

  const result = await withContext([ImportsModule], async (context) => {
    const service = context.get(ImportService);
    const { files, ignored } =
      paths.length > 0
        ? await service.importPaths(paths, { ...options, onProgress })
        : { files: [], ignored: [] };
    const all = options.replay ? [...files, ...(await service.replay({ onProgress })).files] : files;
    await context.get(AuditService).recordCommand('import', { imports: all.map(({ id }) => id) });
    return { files: all, ignored };
  });
  printResult(command, result, describeImport);
  throwIfRefused(result);
}

function describeImport({ files, ignored }: ImportResult): string {
  if (files.length === 0) return 'Nothing has been imported yet.';
  const table = formatTable(
    ['Id', 'File', 'Kind', 'Read', 'Stored', 'Duplicates', 'Rejected'],
    files.map(({ id, name, kind, read, stored, duplicates, rejected, error }) => [
      id,
      name,
      kind,
      read,
      error ? 'refused' : stored,
      duplicates,
      rejected,
    ]),
  );
  const notes = files.flatMap(({ id, name, warnings, rejected }) => [
    ...warnings.map((warning) => `${name}: ${warning}`),
    ...(rejected > 0 ? [`${name}: \`flightcast export rejected ${id}\` lists the rejected rows.`] : []),
  ]);
  return [table, ...notes, ...(ignored.length > 0 ? [`Ignored: ${ignored.join(', ')}`] : [])].join('\n');
}

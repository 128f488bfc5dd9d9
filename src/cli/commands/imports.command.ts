import type { INestApplicationContext } from '@nestjs/common';
import type { Command } from 'commander';
import type { ImportedFile } from '../../imports/imported-file.dto.js';
import { wholeNumber } from '../arguments.js';
import { formatTable, printResult } from '../output.js';

export function register(program: Command): void {
  const imports = program.command('imports').description('list imported files, and undo an import');

  imports
    .command('list', { isDefault: true })
    .description('list imported and refused files, newest first')
    .option('--limit <n>', 'how many to list', wholeNumber(1), 100)
    .action(({ limit }: { limit: number }, command: Command) =>
      withImports(async (context) => {
        const { ImportService } = await import('../../imports/import.service.js');
        const { items, total } = await context.get(ImportService).list({ limit, offset: 0 });
        printResult(command, { imports: items, total }, describeImports);
      }),
    );

  imports
    .command('undo')
    .description('take out what a file brought')
    .argument('<id>', "the import's id", wholeNumber(1))
    .action((id: number, _options, command: Command) =>
      withImports(async (context) => {
        const { RemovalService } = await import('../../imports/removal/removal.service.js');
        const { AuditService } = await import('../../platform/audit/audit.service.js');
        const undone = await context.get(RemovalService).undo(id);
        await context.get(AuditService).recordCommand('imports undo', { ...undone });
        printResult(
          command,
          undone,
          ({ name, removed }) =>
            `Undid the import of ${name}. Rows taken out: ${removed.toLocaleString('en-US')}.`,
        );
      }),
    );
}

async function withImports(work: (context: INestApplicationContext) => Promise<void>): Promise<void> {
  const { ImportsModule } = await import('../../imports/imports.module.js');
  const { withContext } = await import('../../platform/context.js');
  await withContext([ImportsModule], work);
}

function describeImports({ imports, total }: { imports: ImportedFile[]; total: number }): string {
  if (total === 0) return 'Nothing has been imported yet.';
  const table = formatTable(
    ['Id', 'File', 'Kind', 'Stored', 'Duplicates', 'Rejected', 'Imported (UTC)'],
    imports.map(({ id, name, kind, error, stored, duplicates, rejected, importedAt }) => [
      id,
      name,
      kind,
      error ? 'refused' : stored,
      duplicates,
      rejected,
      importedAt.slice(0, 16).replace('T', ' '),
    ]),
  );
  return imports.length < total
    ? `${table}\nThe newest ${imports.length} of ${total}. --limit shows more.`
    : table;
}

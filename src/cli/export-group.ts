import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { csvPieces, type ExportTable } from '../imports/export/export-table.js';
import { parquetPieces } from '../imports/export/parquet-writer.js';
import { asDiskFull } from '../platform/disk.js';
import { codeOf, InputError } from '../platform/errors.js';

export interface ExportOptions {
  format?: 'csv' | 'parquet';
  out?: string;
}

/** The `export` command, to which several command files add what can be exported. */
export function exportGroup(program: Command): Command {
  return (
    program.commands.find((command) => command.name() === 'export') ??
    program.command('export').description('write stored data as CSV or Parquet')
  );
}

/** Adds the options that `writeExport` follows. */
export function withExportOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--format <format>', 'default: parquet for --out *.parquet, else csv').choices([
        'csv',
        'parquet',
      ]),
    )
    .option('--out <file>', 'write to this file and not to stdout');
}

export async function writeExport(table: ExportTable, { format, out }: ExportOptions): Promise<void> {
  const isParquet = format ? format === 'parquet' : /\.parquet$/i.test(out ?? '');
  if (isParquet && !out && process.stdout.isTTY)
    throw new InputError('Parquet is not for a terminal. Pass --out FILE.');
  const pieces = isParquet ? parquetPieces(table) : csvPieces(table);
  if (!out) return pipeline(pieces, process.stdout, { end: false });
  await pipeline(pieces, createWriteStream(out)).catch((error: unknown) => {
    const code = codeOf(error) ?? '';
    throw ['ENOENT', 'EISDIR', 'EACCES', 'ENOTDIR'].includes(code)
      ? new InputError(`Cannot write ${out} (${code})`)
      : (asDiskFull(error, out) ?? error);
  });
}

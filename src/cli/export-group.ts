import type { Command } from 'commander';

/** The `export` command, to which several command files add what can be exported. */
export function exportGroup(program: Command): Command {
  return (
    program.commands.find((command) => command.name() === 'export') ??
    program.command('export').description('write stored data as CSV or Parquet')
  );
}

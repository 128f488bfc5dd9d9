#!/usr/bin/env node
import 'reflect-metadata';
import { readdirSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { variable } from '../platform/config/setting.js';
import { asDiskFull } from '../platform/disk.js';
import { codeOf, InputError, messageOf, SettingsError } from '../platform/errors.js';
import { VERSION } from '../platform/package.js';
import { removeAbandonedFolders } from '../platform/temporary-folder.js';

/** A `commands/*.command.ts` file. It loads services inside its action, so that `--help` stays quick. */
interface CommandFile {
  register(program: Command): void;
}

async function run(): Promise<void> {
  const program = new Command('flightcast')
    .description('Tells how likely a flight is to arrive late.')
    .version(VERSION)
    .option('--json', 'print the result as one JSON document')
    .configureHelp({ sortSubcommands: true, showGlobalOptions: true })
    .hook('preAction', warnOfUnknownSettings)
    .hook('preAction', () => removeAbandonedFolders())
    .exitOverride();
  const folder = new URL('commands/', import.meta.url);
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.command.js'))) {
    ((await import(new URL(file, folder).href)) as CommandFile).register(program);
  }
  await program.parseAsync().catch(async (error: unknown) => {
    // A command stops at the first wrong settings that it reads. The user should learn of the others too.
    throw error instanceof SettingsError
      ? ((await import('../settings.js')).settingsError() ?? error)
      : error;
  });
}

async function warnOfUnknownSettings(): Promise<void> {
  const { unknownSettingWarnings } = await import('../settings.js');
  for (const warning of unknownSettingWarnings()) console.error('flightcast:', warning);
}

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  // The reader of our output, such as `head`, has seen enough.
  if (codeOf(error) === 'EPIPE') return 0;
  const debugging = variable('FLIGHTCAST_LOG_LEVEL') === 'debug';
  const cause = error instanceof InputError ? error : (asDiskFull(error, 'the output') ?? error);
  console.error('flightcast:', debugging ? error : messageOf(cause));
  return error instanceof InputError ? 2 : 1;
}

process.stdout.on('error', (error) => (process.exitCode = exitCodeFor(error)));
await run().catch((error: unknown) => (process.exitCode = exitCodeFor(error)));

import type { Command } from 'commander';
import { printResult } from '../output.js';

export function register(program: Command): void {
  program
    .command('migrate')
    .description("bring the database's schema up to date, even where FLIGHTCAST_MIGRATE is off")
    .action(async (_options, command: Command) => {
      const { Settings } = await import('../../platform/platform.settings.js');
      const { Database } = await import('../../platform/database/database.js');
      const database = await Database.open(new Settings(), true);
      await database.close();
      printResult(command, { applied: database.appliedMigrations }, ({ applied }) =>
        applied.length > 0 ? `Applied ${applied.join(', ')}` : 'The schema is up to date.',
      );
    });
}

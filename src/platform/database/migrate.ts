import { type DataSource, MigrationExecutor } from 'typeorm';
import { flagSetting } from '../config/environment.js';
import { UnavailableError } from '../errors.js';
import { lockUntilCommit } from './locks.js';

/** Applies pending migrations, all or none, and once however many processes start together. */
export async function migrate(source: DataSource): Promise<void> {
  await source.transaction(async (transaction) => {
    await lockUntilCommit(transaction, 'migrations');
    const executor = new MigrationExecutor(source, transaction.queryRunner);
    if (flagSetting('FLIGHTCAST_MIGRATE', true)) {
      await executor.executePendingMigrations();
    } else if ((await executor.getPendingMigrations()).length > 0) {
      throw new UnavailableError('The database needs `flightcast migrate`, and FLIGHTCAST_MIGRATE is off');
    }
  });
}

import { MigrationExecutor } from 'typeorm';
import { InputError, UnavailableError } from '../errors.js';
import type { Transaction } from './transaction.js';

const OLDEST_POSTGRES = 15;

/** Applies pending migrations, all or none, and once however many processes start together. Returns their names. */
export async function migrate(transaction: Transaction, mayApply: boolean): Promise<string[]> {
  const { manager } = transaction;
  const [server] = await manager.query<{ major: number }[]>(
    "SELECT current_setting('server_version_num')::integer / 10000 AS major",
  );
  if (server && server.major < OLDEST_POSTGRES) {
    throw new InputError(
      `DATABASE_URL leads to Postgres ${server.major}; ${OLDEST_POSTGRES} or newer is needed`,
    );
  }

  await transaction.lock('migrations');
  const executor = new MigrationExecutor(manager.connection, manager.queryRunner);
  if (mayApply) return (await executor.executePendingMigrations()).map(({ name }) => name);
  if ((await executor.getPendingMigrations()).length === 0) return [];
  throw new UnavailableError('The database needs `flightcast migrate`, and FLIGHTCAST_MIGRATE is off');
}

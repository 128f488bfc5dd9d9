import { setTimeout as sleep } from 'node:timers/promises';
import { MigrationExecutor } from 'typeorm';
import { codeOf, InputError, UnavailableError } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import type { Transaction } from './transaction.js';

const log = loggerFor('database');

const OLDEST_POSTGRES = 15;

/** While a migration waits for a table, so does every later query of that table by the processes that still serve. */
const LOCK_TIMEOUT = '200ms';
const LOCK_TIMEOUT_OR_DEADLOCK = ['55P03', '40P01'];

/** Runs a transaction with `migrate` again and again, until the tables that it changes are free. */
export async function onceTablesAreFree(attempt: () => Promise<string[]>): Promise<string[]> {
  for (let failures = 0; ; failures++) {
    const started = performance.now();
    try {
      return await attempt();
    } catch (error) {
      if (!LOCK_TIMEOUT_OR_DEADLOCK.includes(codeOf(error) ?? '')) throw error;
    }
    if (failures % 30 === 0)
      log.warn('The migration waits for a long transaction, such as an import or a training run, to end');
    // An attempt holds up others, so they get most of the time.
    await sleep(Math.min(4 * (performance.now() - started), 60_000));
  }
}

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
  await manager.query(`SET LOCAL lock_timeout = '${LOCK_TIMEOUT}'`);
  const executor = new MigrationExecutor(manager.connection, manager.queryRunner);
  if (mayApply) return (await executor.executePendingMigrations()).map(({ name }) => name);
  if ((await executor.getPendingMigrations()).length === 0) return [];
  throw new UnavailableError('The database needs `flightcast migrate`, and FLIGHTCAST_MIGRATE is off');
}

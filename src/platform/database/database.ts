import type { OnApplicationShutdown } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { codeOf, messageOf, UnavailableError } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import { packagePath } from '../package.js';
import { PlatformSettings, Settings } from '../platform.settings.js';
import { leaseEmbeddedPostgres, type PostgresLease } from './embedded/embedded-postgres.js';
import { migrate, onceTablesAreFree } from './migrate.js';
import { Transaction } from './transaction.js';

const log = loggerFor('database');

const DEADLOCK = '40P01';

export interface TransactionOptions {
  /** The caller's transaction, if it has one. `work` then runs in that, and the other options do not apply. */
  within?: Transaction;
  /** All its queries see the data as it was at the first of them. It holds up vacuum, so keep it short. */
  snapshot?: boolean;
  /** How often `work` may run in all, when Postgres ends it to resolve a deadlock. */
  attempts?: number;
}

/** The connection pool, on a migrated database. */
export class Database implements OnApplicationShutdown {
  /** Those that opening it applied. */
  appliedMigrations: string[] = [];

  private constructor(
    readonly source: DataSource,
    private readonly lease: PostgresLease,
  ) {}

  static async open(
    { databaseUrl, home }: Pick<Settings, 'databaseUrl' | 'home'>,
    mayMigrate = new PlatformSettings().mayMigrate,
  ): Promise<Database> {
    const lease = databaseUrl
      ? { url: databaseUrl, release: () => Promise.resolve() }
      : await leaseEmbeddedPostgres(home, { restartsIt: true });
    const source = new DataSource({
      type: 'postgres',
      url: lease.url,
      applicationName: 'flightcast',
      entities: [packagePath('dist/src/**/*.entity.js')],
      migrations: [packagePath('dist/migrations/*.js')],
      // The default logger prints each failed attempt at a migration to stdout, where commands put their results.
      logger: 'debug',
      installExtensions: false,
      parseInt8: true,
      poolSize: 10,
      connectTimeoutMS: 10_000,
      extra: { keepAlive: true, keepAliveInitialDelayMillis: 10_000, options: '-c timezone=UTC' },
      poolErrorHandler: (error) => log.debug({ reason: messageOf(error) }, 'Connection lost'),
    });
    const database = new Database(source, lease);
    try {
      await source.initialize().catch((error: unknown) => {
        throw new UnavailableError(`Cannot connect to Postgres: ${messageOf(error)}`);
      });
      database.appliedMigrations = await onceTablesAreFree(() =>
        database.transaction((transaction) => migrate(transaction, mayMigrate)),
      );
    } catch (error) {
      await database.close();
      throw error;
    }
    return database;
  }

  /** For connections outside the pool and for child processes. It holds the password. */
  get url(): string {
    return this.lease.url;
  }

  /** The data folder, if the server is the embedded one. */
  get home(): string | undefined {
    return this.lease.home;
  }

  /** The one way to run a transaction. It commits when `work` resolves, and rolls back when it throws. */
  async transaction<Result>(
    work: (transaction: Transaction) => Promise<Result>,
    { within, snapshot = false, attempts = 1 }: TransactionOptions = {},
  ): Promise<Result> {
    if (within) return work(within);
    try {
      const [result, afterCommit] = await this.source.transaction(
        snapshot ? 'REPEATABLE READ' : 'READ COMMITTED',
        async (manager) => {
          const transaction = new Transaction(manager);
          // A snapshot idles while its reader computes.
          if (snapshot) await manager.query('SET LOCAL idle_in_transaction_session_timeout = 0');
          const result = await work(transaction);
          for (const hook of transaction.beforeCommit) await hook();
          return [result, transaction.afterCommit] as const;
        },
      );
      for (const hook of afterCommit) await hook();
      return result;
    } catch (error) {
      if (attempts === 1 || codeOf(error) !== DEADLOCK) throw error;
      return this.transaction(work, { snapshot, attempts: attempts - 1 });
    }
  }

  async close(): Promise<void> {
    if (this.source.isInitialized) await this.source.destroy();
    await this.lease.release();
  }

  /** The last of Nest's shutdown hooks: finish work that needs the database in the earlier ones. */
  onApplicationShutdown(): Promise<void> {
    return this.close();
  }
}

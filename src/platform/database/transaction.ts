import type pg from 'pg';
import type { EntityManager } from 'typeorm';

export const NOTIFICATION_CHANNEL = 'flightcast';

type Hook = () => Promise<unknown>;

/** An open transaction, from `Database.transaction`. A repository joins it with `repository.in(transaction)`. */
export class Transaction {
  readonly beforeCommit: Hook[] = [];
  /** These run once the commit has succeeded, and before `Database.transaction` resolves. */
  readonly afterCommit: Hook[] = [];

  constructor(readonly manager: EntityManager) {}

  /** Waits for a lock that all processes on this database share. It is held until the transaction ends. */
  async lock(name: string): Promise<void> {
    await this.manager.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [name]);
  }

  /** Tells every process, once the transaction commits. Postgres limits the payload to about 8 kB. */
  async notify(topic: string, payload: unknown = null): Promise<void> {
    const message = JSON.stringify({ topic, payload });
    await this.manager.query('SELECT pg_notify($1, $2)', [NOTIFICATION_CHANNEL, message]);
  }

  /** The driver's own connection, for COPY. */
  client(): Promise<pg.PoolClient> {
    return this.manager.queryRunner!.connect() as Promise<pg.PoolClient>;
  }
}

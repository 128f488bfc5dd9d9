import { Injectable } from '@nestjs/common';
import pg from 'pg';
import PgBoss from 'pg-boss';
import { Database } from '../database/database.js';
import { withLock } from '../database/locks.js';
import { storableText } from '../database/text.js';
import type { Transaction } from '../database/transaction.js';
import type { JobKind, JobState } from './job.js';

/** A worker renews its claim on a job well within this time. After it, the job passes to another. */
const LEASE_SECONDS = 20;
/** Three heartbeats. */
const MIN_LEASE_SECONDS = 6;

export type ClaimedJob<Data = object> = PgBoss.JobWithMetadata<Data>;

export interface SendOptions {
  /** The job exists only once this transaction commits. */
  transaction?: Transaction;
  /** A UUID. A second job of the same kind and id is dropped. */
  id?: string;
  /** Higher goes first. */
  priority?: number;
  /** How long its worker may be silent before the job passes to another. */
  leaseSeconds?: number;
}

// The retry count tells this attempt from a later one by another worker.
const STILL_OURS = "name = $1 AND id = $2 AND retry_count = $3 AND state = 'active'";

/**
 * Jobs in pg-boss. Its own `work` loop is not used: it has no heartbeat, and it ends the process with an
 * unhandled rejection when a job finishes while Postgres is away.
 */
@Injectable()
export class JobRepository {
  private readonly pool: pg.Pool;
  private readonly declared = new Map<string, Promise<void>>();
  private readonly boss = this.newBoss();

  constructor(private readonly database: Database) {
    this.pool = new pg.Pool({
      connectionString: database.url,
      application_name: 'flightcast-queue',
      max: 3,
      keepAlive: true,
      connectionTimeoutMillis: 10_000,
    });
    // A lost connection shows in the next query.
    this.pool.on('error', () => undefined);
  }

  async add(kind: JobKind<object>, data: object, options: SendOptions) {
    const { transaction, id, priority, leaseSeconds = LEASE_SECONDS } = options;
    await this.declare(kind);
    const db = transaction && {
      executeSql: async (sql: string, values: unknown[]) => ({
        rows: await transaction.manager.query<unknown[]>(sql, values),
      }),
    };
    return this.boss.send(kind.name, data, {
      id,
      db,
      priority: priority ?? 0,
      expireInSeconds: Math.max(leaseSeconds, MIN_LEASE_SECONDS),
      retryLimit: kind.retryLimit,
      retryDelay: kind.retryDelaySeconds,
      retryBackoff: kind.retryDelaySeconds > 0,
    });
  }

  async claim<Data extends object>(kind: JobKind<Data>): Promise<ClaimedJob<Data> | undefined> {
    await this.declare(kind);
    return (await this.boss.fetch<Data>(kind.name, { includeMetadata: true, batchSize: 1 }))[0];
  }

  /** False when the job is no longer this attempt's. */
  renew(job: ClaimedJob): Promise<boolean> {
    return this.updateOurs(job, 'started_on = now()');
  }

  async complete(job: ClaimedJob): Promise<void> {
    if (await this.renew(job)) await this.boss.complete(job.name, job.id);
  }

  async fail(job: ClaimedJob, reason: string): Promise<void> {
    if (await this.renew(job)) await this.boss.fail(job.name, job.id, { reason: storableText(reason) });
  }

  async handBack(job: ClaimedJob): Promise<void> {
    await this.updateOurs(job, "state = 'retry', retry_limit = retry_limit + 1");
  }

  async cancel(kind: JobKind<object>, id: string): Promise<void> {
    await this.declare(kind);
    await this.boss.cancel(kind.name, id);
  }

  async cancelUnlessHeld(kind: JobKind<object>, id: string): Promise<void> {
    await this.declare(kind);
    await this.pool.query(
      `UPDATE pgboss.job SET state = 'cancelled', completed_on = now()
       WHERE name = $1 AND id = $2 AND (state < 'active' OR (state = 'active' AND started_on + expire_in < now()))`,
      [kind.name, id],
    );
  }

  async stateOf(kind: JobKind<object>, id: string): Promise<JobState | undefined> {
    await this.declare(kind);
    const state = (await this.boss.getJobById(kind.name, id, { includeArchive: true }))?.state;
    return state === 'created' || state === 'retry' ? 'waiting' : state;
  }

  /** Retries or fails the jobs of dead workers, and clears out old ones. */
  async maintain(): Promise<void> {
    await this.boss.maintain();
  }

  async ping(): Promise<void> {
    await this.pool.query('SELECT 1');
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async updateOurs({ name, id, retryCount }: ClaimedJob, changes: string): Promise<boolean> {
    const sql = `UPDATE pgboss.job SET ${changes} WHERE ${STILL_OURS}`;
    return (await this.pool.query(sql, [name, id, retryCount])).rowCount === 1;
  }

  /** Installs pg-boss and the kind's table on first use. Two of these at once would deadlock. */
  private declare({ name }: JobKind<object>): Promise<void> {
    let declaring = this.declared.get(name);
    if (!declaring) {
      declaring = withLock(this.database.url, 'queue', async () => {
        // An instance whose start failed never tries again.
        await this.newBoss().start();
        await this.boss.createQueue(name);
      });
      this.declared.set(name, declaring);
      declaring.catch(() => this.declared.delete(name));
    }
    return declaring;
  }

  private newBoss(): PgBoss {
    const db = { executeSql: (sql: string, values: unknown[]) => this.pool.query(sql, values) };
    return new PgBoss({ db, supervise: false, schedule: false });
  }
}

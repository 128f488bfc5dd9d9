import type { EntityManager } from 'typeorm';

/** A search goes by the lease of the attempt that leads it, and ends with that attempt. */
export interface OpenSearch {
  lease: string;
  runId: number;
  /** By which other workers see the same history. */
  snapshot: string;
  fingerprint: string;
}

const IS_LED =
  "EXISTS (SELECT FROM runs WHERE id = run_id AND runs.lease = searches.lease AND status = 'running')";

export class SearchRepository {
  constructor(private readonly manager: EntityManager) {}

  async open({ lease, runId, snapshot, fingerprint }: OpenSearch, fits: number): Promise<void> {
    await this.manager.query(
      'INSERT INTO searches (lease, run_id, snapshot, fingerprint) VALUES ($1, $2, $3, $4)',
      [lease, runId, snapshot, fingerprint],
    );
    await this.manager.query('INSERT INTO search_fits (lease, fit) SELECT $1, generate_series(0, $2 - 1)', [
      lease,
      fits,
    ]);
  }

  /** Undefined once no fit is left to take. */
  async needingHelp(lease: string): Promise<OpenSearch | undefined> {
    const rows = await this.manager.query<OpenSearch[]>(
      `SELECT lease, run_id AS "runId", snapshot, fingerprint FROM searches
       WHERE lease = $1 AND ${IS_LED} AND EXISTS (SELECT FROM search_fits WHERE lease = $1 AND worker IS NULL)`,
      [lease],
    );
    return rows[0];
  }

  /** A fit that nobody has, or whose helper has gone silent. The leader's own fits stay with it. */
  async takeFit(lease: string, worker: string, takeoverSeconds: number): Promise<number | undefined> {
    const [rows] = await this.manager.query<[{ fit: number }[], number]>(
      `UPDATE search_fits SET worker = $2, heartbeat_at = now() WHERE lease = $1 AND fit = (
         SELECT fit FROM search_fits WHERE lease = $1 AND outcome IS NULL
           AND (worker IS NULL OR (worker <> lease AND heartbeat_at < now() - make_interval(secs => $3)))
         ORDER BY fit DESC LIMIT 1 FOR UPDATE SKIP LOCKED
       ) RETURNING fit`,
      [lease, worker, takeoverSeconds],
    );
    return rows[0]?.fit;
  }

  /** False once the search is over. */
  async beat(lease: string, worker: string): Promise<boolean> {
    await this.manager.query(
      'UPDATE search_fits SET heartbeat_at = now() WHERE lease = $1 AND worker = $2 AND outcome IS NULL',
      [lease, worker],
    );
    const open = await this.manager.query<unknown[]>(`SELECT FROM searches WHERE lease = $1 AND ${IS_LED}`, [
      lease,
    ]);
    return open.length > 0;
  }

  async giveBack(lease: string, worker: string): Promise<void> {
    await this.manager.query(
      'UPDATE search_fits SET worker = NULL WHERE lease = $1 AND worker = $2 AND outcome IS NULL',
      [lease, worker],
    );
  }

  /** The first outcome stands. A second would be the same. */
  async finishFit(lease: string, worker: string, fit: number, outcome: Buffer): Promise<void> {
    await this.manager.query(
      'UPDATE search_fits SET worker = $2, outcome = $4 WHERE lease = $1 AND fit = $3 AND outcome IS NULL',
      [lease, worker, fit, outcome],
    );
  }

  async tally(lease: string): Promise<{ fits: number; finished: number; workers: number }> {
    const [tally] = await this.manager.query<[{ fits: number; finished: number; workers: number }]>(
      `SELECT count(*) AS fits, count(outcome) AS finished, count(DISTINCT worker) AS workers
       FROM search_fits WHERE lease = $1`,
      [lease],
    );
    return tally;
  }

  async outcome(lease: string, fit: number): Promise<Buffer> {
    const [{ outcome }] = await this.manager.query<[{ outcome: Buffer }]>(
      'SELECT outcome FROM search_fits WHERE lease = $1 AND fit = $2',
      [lease, fit],
    );
    return outcome;
  }

  async close(lease: string): Promise<void> {
    await this.manager.query('DELETE FROM searches WHERE lease = $1', [lease]);
  }

  async closeAbandoned(): Promise<void> {
    await this.manager.query(`DELETE FROM searches WHERE NOT ${IS_LED}`);
  }
}

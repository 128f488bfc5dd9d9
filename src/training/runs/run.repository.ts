import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Repository } from '../../platform/database/repository.js';
import { storableText } from '../../platform/database/text.js';
import type { Experiment } from '../experiments/experiment.js';
import type { JournalEntries } from './journal.dto.js';
import type { RunResult, Scores } from './result.dto.js';
import { Run, type RunStatus, type RunSummary, type RunTrigger, SUMMARY_FIELDS } from './run.entity.js';

/** One attempt at a run. Once the lease has passed on, nothing that the attempt writes takes effect. */
export interface Claim {
  runId: number;
  lease: string;
  experiment: string;
  attempts: number;
}

export interface NewRun {
  definition: Experiment;
  trigger: RunTrigger;
  trial: boolean;
  idempotencyKey: string | undefined;
  requestSha256: string;
}

export interface RunFilter {
  experiment?: string;
  status?: RunStatus;
  limit: number;
  offset: number;
}

export interface Success extends JournalEntries {
  modelVersion: number;
  holdout: Scores;
  result: RunResult;
}

const CLAIM = 'id AS "runId", lease, experiment, attempts';
const HELD = "id = $1 AND lease = $2 AND status = 'running'";
const JOURNAL = 'progress = $3, row_counts = $4, timings = $5, notes = $6';

const json = (...values: unknown[]) => values.map((value) => value && JSON.stringify(value));
const journalValues = (entries: JournalEntries) =>
  json(entries.progress, entries.rowCounts, entries.timings, entries.notes);

@Injectable()
export class RunRepository extends Repository {
  async add({ definition, trigger, trial, idempotencyKey, requestSha256 }: NewRun): Promise<number> {
    const [{ id }] = await this.manager.query<[{ id: number }]>(
      `INSERT INTO runs (experiment, definition, trigger, trial, idempotency_key, request_sha256)
       VALUES ($1, $2, $3, $4, $5, $6) RETURNING id`,
      [definition.name, JSON.stringify(definition), trigger, trial, idempotencyKey ?? null, requestSha256],
    );
    return id;
  }

  find(id: number): Promise<Run | null> {
    return this.manager.findOneBy(Run, { id });
  }

  async findByKey(idempotencyKey: string) {
    const rows = await this.manager.query<{ id: number; requestSha256: string }[]>(
      'SELECT id, request_sha256 AS "requestSha256" FROM runs WHERE idempotency_key = $1',
      [idempotencyKey],
    );
    return rows[0];
  }

  /** The newest run that used the experiment's own settings. A trial is a run that changed some. */
  newestWithoutTrials(experiment: string, statuses: readonly RunStatus[]): Promise<Run | null> {
    const where = { experiment, trial: false, status: In(statuses) };
    return this.manager.findOne(Run, { where, order: { id: 'DESC' } });
  }

  /**
   * Whether this run's success may resolve the experiment's failure alert. A trial's may not, if the last run with
   * the experiment's own settings failed.
   */
  async mendsFailure(id: number): Promise<boolean> {
    const { experiment, trial } = await this.manager.findOneByOrFail(Run, { id });
    return (
      !trial || (await this.newestWithoutTrials(experiment, ['succeeded', 'failed']))?.status !== 'failed'
    );
  }

  list({ experiment, status, limit, offset }: RunFilter): Promise<[RunSummary[], number]> {
    const where = { ...(experiment && { experiment }), ...(status && { status }) };
    const page = { take: limit, skip: offset };
    return this.manager.findAndCount(Run, { select: SUMMARY_FIELDS, where, order: { id: 'DESC' }, ...page });
  }

  async setJob(id: number, jobId: string): Promise<void> {
    await this.update('job_id = $2', 'id = $1', [id, jobId]);
  }

  async setMlflowRun(id: number, mlflowRunId: string): Promise<void> {
    await this.update('mlflow_run_id = $2', 'id = $1', [id, mlflowRunId]);
  }

  /** Undefined unless the run is queued. */
  claim(id: number): Promise<Claim | undefined> {
    return this.update(
      "status = 'running', lease = $2, attempts = attempts + 1, heartbeat_at = now(), started_at = now()",
      "id = $1 AND status = 'queued'",
      [id, randomUUID()],
    );
  }

  /** False once the run was cancelled or has passed to another worker. */
  async beat({ runId, lease }: Claim, journal: JournalEntries): Promise<boolean> {
    const values = [runId, lease, ...journalValues(journal)];
    if (await this.update(`heartbeat_at = now(), ${JOURNAL}`, HELD, values)) return true;
    const succeeded = 'SELECT FROM runs WHERE id = $1 AND lease = $2';
    return (await this.manager.query<unknown[]>(succeeded, [runId, lease])).length > 0;
  }

  async isRunning(lease: string): Promise<boolean> {
    const sql = "SELECT FROM runs WHERE lease = $1 AND status = 'running'";
    return (await this.manager.query<unknown[]>(sql, [lease])).length > 0;
  }

  async succeed({ runId, lease }: Claim, success: Success): Promise<boolean> {
    const { modelVersion, holdout, result } = success;
    const changes = `status = 'succeeded', finished_at = clock_timestamp(), ${JOURNAL},
      model_version = $7, holdout = $8, result = $9`;
    const values = [runId, lease, ...journalValues(success), modelVersion, ...json(holdout, result)];
    return (await this.update(changes, HELD, values)) !== undefined;
  }

  async fail({ runId, lease }: Claim, error: string): Promise<boolean> {
    const changes = "status = 'failed', finished_at = now(), lease = NULL, error = $3";
    return (await this.update(changes, HELD, [runId, lease, storableText(error)])) !== undefined;
  }

  /** If `counts` is false, the attempt is not counted towards the run's limit. */
  async requeue({ runId, lease }: Claim, { counts }: { counts: boolean }): Promise<boolean> {
    const changes = "status = 'queued', lease = NULL, progress = NULL, attempts = attempts - $3";
    return (await this.update(changes, HELD, [runId, lease, counts ? 0 : 1])) !== undefined;
  }

  async cancel(id: number): Promise<boolean> {
    const changes = "status = 'cancelled', finished_at = now(), lease = NULL";
    return (await this.update(changes, "id = $1 AND status IN ('queued', 'running')", [id])) !== undefined;
  }

  /** The running runs whose last heartbeat is older than this. */
  silentFor(seconds: number): Promise<Claim[]> {
    return this.manager.query(
      `SELECT ${CLAIM} FROM runs WHERE status = 'running' AND heartbeat_at < now() - make_interval(secs => $1)`,
      [seconds],
    );
  }

  queued(): Promise<{ id: number; jobId: string }[]> {
    return this.manager.query(`SELECT id, job_id AS "jobId" FROM runs WHERE status = 'queued' ORDER BY id`);
  }

  private async update(changes: string, condition: string, values: unknown[]): Promise<Claim | undefined> {
    const sql = `UPDATE runs SET ${changes} WHERE ${condition} RETURNING ${CLAIM}`;
    const [rows] = await this.manager.query<[Claim[], number]>(sql, values);
    return rows[0];
  }
}

import { Injectable } from '@nestjs/common';
import type { Period } from '../../aviation/instant.js';
import type { Paging, VersionKey } from '../../models/versions/model.repository.js';
import { Repository } from '../../platform/database/repository.js';
import type {
  DriftAnalysis,
  DriftDetails,
  DriftOverview,
  DriftReport,
  DriftSource,
  DriftVerdict,
} from './drift-report.dto.js';
import type { DriftStatus } from './report-parts.dto.js';

/** Of `overview` and `details`. */
const FORMAT_VERSION = 1;

const COLUMNS = `id, created_at AS "createdAt",
  json_build_object('name', model_name, 'version', model_version) AS model,
  source, window_from AS from, window_to AS to, status, overview`;

type Row = Omit<DriftOverview, keyof DriftVerdict> & { overview: DriftVerdict };

export interface DriftFilter extends Paging {
  model?: string;
  source?: DriftSource;
  status?: DriftStatus;
}

@Injectable()
export class DriftReportRepository extends Repository {
  async add(
    model: VersionKey,
    source: DriftSource,
    period: Period,
    analysis: DriftAnalysis,
  ): Promise<number> {
    const { status, summary, rows, findings, performance, ...details } = analysis;
    const contents = [{ summary, rows, findings, performance }, details].map((part) => JSON.stringify(part));
    const window = [new Date(period.from), new Date(period.to)];
    const [{ id }] = await this.manager.query<[{ id: number }]>(
      `INSERT INTO drift_reports
         (model_name, model_version, source, window_from, window_to, status, format_version, overview, details)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id`,
      [model.name, model.version, source, ...window, status, FORMAT_VERSION, ...contents],
    );
    return id;
  }

  async find(id: number): Promise<DriftReport | undefined> {
    const rows = await this.manager.query<(Row & { details: DriftDetails })[]>(
      `SELECT ${COLUMNS}, details FROM drift_reports WHERE id = $1`,
      [id],
    );
    return rows.map(({ overview, details, ...row }) => ({ ...row, ...overview, ...details }))[0];
  }

  /**
   * Whether a window that ends later has been checked, for the same version or in report `otherId`. A window that
   * reached into the future counts as ending when it was checked.
   */
  async hasLaterWindow(id: number, otherId?: number): Promise<boolean> {
    const rows = await this.manager.query<unknown[]>(
      `SELECT FROM drift_reports own JOIN drift_reports other USING (model_name)
       WHERE own.id = $1 AND (other.model_version = own.model_version OR other.id = $2)
         AND other.status <> 'not_enough_data'
         AND least(other.window_to, other.created_at) > least(own.window_to, own.created_at)
       LIMIT 1`,
      [id, otherId],
    );
    return rows.length > 0;
  }

  /** Newest first. */
  async list({ model, source, status, limit, offset }: DriftFilter): Promise<[DriftOverview[], number]> {
    const matching = `FROM drift_reports WHERE ($1::text IS NULL OR model_name = $1)
      AND ($2::text IS NULL OR source = $2) AND ($3::text IS NULL OR status = $3)`;
    const values = [model, source, status];
    const rows = await this.manager.query<Row[]>(
      `SELECT ${COLUMNS} ${matching} ORDER BY id DESC LIMIT $4 OFFSET $5`,
      [...values, limit, offset],
    );
    const [{ count }] = await this.manager.query<[{ count: number }]>(`SELECT count(*) ${matching}`, values);
    return [rows.map(({ overview, ...row }) => ({ ...row, ...overview })), count];
  }
}

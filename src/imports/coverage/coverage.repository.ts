import { Injectable } from '@nestjs/common';
import type { Instant } from '../../aviation/instant.js';
import type { BulkKind } from '../../platform/changes/data-changes.service.js';
import { landedBy } from '../../platform/database/bulk/conditions.js';
import { Repository } from '../../platform/database/repository.js';

/** A partition's name ends in its year and month. */
const countsOf = (kind: BulkKind, outcomes = '0') => `
  SELECT '${kind}' AS kind, replace(right(tableoid::regclass::text, 7), '_', '-') AS month,
    count(*) AS rows, ${outcomes} AS outcomes
  FROM ${kind} GROUP BY tableoid`;

export interface MonthCounts extends Record<BulkKind, number> {
  /** `YYYY-MM`, in UTC. */
  month: string;
  flightsWithOutcome: number;
}

@Injectable()
export class CoverageRepository extends Repository {
  /** Oldest first. It reads every row. */
  byMonth(now: Instant): Promise<MonthCounts[]> {
    const rowsOf = (kind: BulkKind) =>
      `coalesce(sum(rows) FILTER (WHERE kind = '${kind}'), 0)::bigint AS ${kind}`;
    return this.manager.query(`
      SELECT month, ${rowsOf('flights')}, sum(outcomes)::bigint AS "flightsWithOutcome",
        ${rowsOf('observations')}, ${rowsOf('forecasts')}
      FROM (${countsOf('flights', `count(*) FILTER (WHERE NOT cancelled AND NOT diverted AND ${landedBy(now)})`)}
        UNION ALL ${countsOf('observations')} UNION ALL ${countsOf('forecasts')}) counts
      GROUP BY month ORDER BY month`);
  }
}

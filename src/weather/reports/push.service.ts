import { Injectable } from '@nestjs/common';
import { requirePast } from '../../aviation/future.js';
import type { RawReport } from '../../aviation/reports/bulletin.js';
import { latestBefore, nearestTo } from '../../aviation/reports/dating.js';
import { decodeReport, splitReports } from '../../aviation/reports/decode.js';
import { type Forecast, type Observation, ReportError, timeOf } from '../../aviation/reports/report.js';
import { Clock } from '../../platform/clock.js';
import { BULK_WRITE } from '../../platform/database/bulk/bulk-table.repository.js';
import { refuseTooManyMonths } from '../../platform/database/bulk/months.js';
import { Database } from '../../platform/database/database.js';
import { InputError, TooLargeError } from '../../platform/errors.js';
import { ForecastRepository } from './forecast.repository.js';
import { ObservationRepository } from './observation.repository.js';
import type { PushResult, RejectedReport } from './push.dto.js';
import { reportsUntilOf } from './reports-until.js';

// Decoding holds up predictions, so anything larger belongs in an import.
const MAX_REPORTS = 2000;
const MAX_CHARACTERS = 500_000;
const QUOTED_CHARACTERS = 80;

/** Stores raw reports that callers send. */
@Injectable()
export class PushService {
  constructor(
    private readonly observations: ObservationRepository,
    private readonly forecasts: ForecastRepository,
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Resolves once the readable reports are committed and this process predicts with them. */
  async push(texts: string[], reportsUntil?: string): Promise<PushResult> {
    const until = reportsUntilOf({ reportsUntil });
    const now = this.clock.now();
    const dating = until === undefined ? nearestTo(now) : latestBefore(until);
    const raws = split(texts);
    const observations: Observation[] = [];
    const forecasts: Forecast[] = [];
    const errors: RejectedReport[] = [];
    for (const { field, raw } of raws) {
      try {
        const report = requirePast(decodeReport(raw, dating), now, 'For an old report, set reportsUntil');
        if ('observedAt' in report) observations.push(report);
        else forecasts.push(report);
      } catch (error) {
        if (!(error instanceof ReportError)) throw error;
        errors.push({
          field,
          line: raw.line,
          text: raw.text.slice(0, QUOTED_CHARACTERS),
          message: error.message,
        });
      }
    }
    if (errors.length === raws.length) {
      throw new InputError(`No report could be read. ${errors[0]?.message}`, errors);
    }
    refuseTooManyMonths([...observations, ...forecasts].map(timeOf), 'reports');
    const stored = await this.database.transaction(
      async (transaction) =>
        (await this.observations.in(transaction).upsert(observations)).stored +
        (await this.forecasts.in(transaction).upsert(forecasts)).stored,
      BULK_WRITE,
    );
    const rejected = errors.length;
    return { read: raws.length, stored, duplicates: raws.length - stored - rejected, rejected, errors };
  }
}

function split(texts: string[]): { field: string; raw: RawReport }[] {
  const tooLarge = (limit: string) =>
    new TooLargeError(`reports may hold at most ${limit}; upload more to /v1/imports`, 'reports');
  if (texts.join('\n').length > MAX_CHARACTERS) throw tooLarge(`${MAX_CHARACTERS} characters`);
  const raws = texts.flatMap((text, index) =>
    splitReports(text).map((raw) => ({ field: `reports[${index}]`, raw })),
  );
  if (raws.length > MAX_REPORTS) throw tooLarge(`${MAX_REPORTS} reports`);
  if (raws.length === 0) throw new InputError('reports holds no METAR, SPECI or TAF', 'reports');
  return raws;
}

import { REPORT_ALLOWANCE } from '../../../aviation/future.js';
import { formatInstant } from '../../../aviation/instant.js';
import { type RawReport, ReportSplitter } from '../../../aviation/reports/bulletin.js';
import { latestBefore } from '../../../aviation/reports/dating.js';
import { decodeReport, decodeReports } from '../../../aviation/reports/decode.js';
import { ReportError, timeOf } from '../../../aviation/reports/report.js';
import type { TextFormat } from '../format.js';
import { RowError } from '../row-error.js';

/** Whether text holds reports does not depend on their month. */
const ANY_MONTH = Date.UTC(2025, 0, 15);

/** METAR, SPECI and TAF as text: lists and bulletins. */
export const rawText: TextFormat = {
  name: 'raw-reports',
  kind: 'observations',
  shape: 'text',
  recognises(head) {
    const { observations, forecasts } = decodeReports(head, ANY_MONTH);
    // A table in an unknown layout may start its rows with a report, and has their true dates further on.
    return [...observations, ...forecasts].some((report) => !/[,;].*[,;]/.test(report.rawText ?? ''));
  },
  open({ reportsUntil, importedAt, output }) {
    const splitter = new ReportSplitter();
    const dating = latestBefore(reportsUntil ?? importedAt + REPORT_ALLOWANCE);
    const assumed = { first: Infinity, last: -Infinity };

    function put(raw: RawReport): void {
      try {
        const report = decodeReport(raw, dating);
        if ('observedAt' in report) output.observation(report);
        else output.forecast(report);
        if (reportsUntil !== undefined || raw.datedNear !== undefined) return;
        assumed.first = Math.min(assumed.first, timeOf(report));
        assumed.last = Math.max(assumed.last, timeOf(report));
      } catch (error) {
        if (!(error instanceof ReportError)) throw error;
        output.reject(new RowError(error.message), raw.line, raw.text);
      }
    }

    return {
      read: (line) => splitter.push(line).forEach(put),
      end() {
        splitter.finish().forEach(put);
        if (assumed.first === Infinity) return;
        const days = new Set([assumed.first, assumed.last].map((time) => formatInstant(time).slice(0, 10)));
        output.warn(
          `Raw reports name no month or year, so they were given the latest dates that have passed: ` +
            `${[...days].join(' to ')}. For older reports, pass --reports-until YYYY-MM-DD (reportsUntil in an upload).`,
        );
      },
    };
  },
};

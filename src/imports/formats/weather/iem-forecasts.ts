import { formatInstant, HOUR, type Instant } from '../../../aviation/instant.js';
import { type Forecast, ReportError } from '../../../aviation/reports/report.js';
import { decodeTaf, isValidityGroup } from '../../../aviation/reports/taf.js';
import type { Header } from '../../tables/header.js';
import type { Row } from '../../tables/row.js';
import type { ReadContext, Reader, TableFormat } from '../format.js';
import { RowError } from '../row-error.js';
import { codesIn, instantIn, stationReader } from './cells.js';

/** The Iowa Environmental Mesonet's TAF archive: a row for each group of a forecast, stations interleaved. */
export const iemForecasts: TableFormat = {
  name: 'iem-forecasts',
  kind: 'forecasts',
  shape: 'table',
  recognises: (header) => header.hasAll('station', 'valid', 'fx_valid', 'raw'),
  open: (header, context) => new IemForecastReader(header, context),
};

interface ForecastParts {
  line: number;
  station: string;
  issuedAt: Instant;
  amended: boolean;
  corrected: boolean;
  opening?: string;
  changes: Set<string>;
}

/** Forecasts held open for further rows. The archive keeps a forecast's rows far closer together than this. */
const MAX_OPEN_FORECASTS = 20_000;
const CHANGE_WORD = /^(?:FM ?\d|TEMPO|BECMG|PROB)/;
const ISSUE_CYCLE = 6 * HOUR;

class IemForecastReader implements Reader<Row> {
  private readonly column;
  private readonly stationOf;
  private readonly open = new Map<string, ForecastParts>();

  constructor(
    header: Header,
    private readonly context: ReadContext,
  ) {
    this.column = {
      issuedAt: header.find('valid'),
      raw: header.find('raw'),
      isTemporary: header.find('is_tempo'),
      product: header.find('product_id'),
      isAmendment: header.find('is_amendment'),
    };
    this.stationOf = stationReader(context.directory, header.find('station'));
  }

  read(row: Row, line: number): void {
    const { column, open } = this;
    const issuedAt = instantIn(row, column.issuedAt);
    const station = this.stationOf(row).id;
    const text = codesIn(row, column.raw);
    if (text === null) throw row.missing(column.raw);
    const product = codesIn(row, column.product) ?? '';
    const isTemporary = row.flag(column.isTemporary);
    const amended = row.flag(column.isAmendment) || /-AA[A-Z]$/.test(product);

    const key = `${station} ${issuedAt} ${product}`;
    const corrected = /-CC[A-Z]$/.test(product);
    const parts = open.get(key) ?? { line, station, issuedAt, amended, corrected, changes: new Set() };
    open.set(key, parts);
    if (CHANGE_WORD.test(text)) parts.changes.add(text);
    else if (isTemporary) parts.changes.add(`TEMPO ${text}`);
    else if ((parts.opening ??= text) !== text) throw row.problem(column.raw, 'is a second opening group');

    if (open.size > MAX_OPEN_FORECASTS) this.emitOldest(MAX_OPEN_FORECASTS / 2);
  }

  end(): void {
    this.emitOldest(this.open.size);
  }

  private emitOldest(count: number): void {
    for (const [key, parts] of [...this.open].slice(0, count)) {
      this.open.delete(key);
      try {
        this.context.output.forecast(forecastOf(parts));
      } catch (error) {
        if (!(error instanceof ReportError)) throw error;
        const text = [parts.station, formatInstant(parts.issuedAt), groupsOf(parts)].join(' ');
        this.context.output.reject(new RowError(error.message), parts.line, text);
      }
    }
  }
}

const groupsOf = ({ opening = '', changes }: ForecastParts): string => [opening, ...changes].join(' ');
const dayAndTimeOf = (instant: Instant): string => formatInstant(instant).slice(8, 16).replace(/\D/g, '');

/**
 * The archive mostly drops the period of validity, so it follows US practice: from the next hour (the nearest,
 * for an amendment) until 24 hours into the six-hourly cycle, or 30 where a group reaches that far.
 */
function forecastOf(parts: ForecastParts): Forecast {
  const { station, issuedAt, amended, corrected, opening } = parts;
  if (opening === undefined) throw new ReportError(`The forecast for ${station} lacks its opening group`);
  const groups = groupsOf(parts);
  if (/\bFM\d{4}\b/.test(groups)) {
    throw new ReportError('The archive misorders groups with the times used until 2008; import the raw text');
  }
  const decode = (validity: string): Forecast => {
    const text = `${station} ${dayAndTimeOf(issuedAt)}Z ${validity} ${groups}`;
    return { ...decodeTaf(text, () => issuedAt, { corrected }), rawText: null };
  };
  if (isValidityGroup(opening.split(' ', 1)[0])) return decode('');

  const from = (amended || corrected ? Math.round : Math.ceil)(issuedAt / HOUR) * HOUR;
  const cycle = Math.floor(from / ISSUE_CYCLE) * ISSUE_CYCLE;
  const until = (to: Instant): Forecast =>
    decode([from, to].map((at) => dayAndTimeOf(at).slice(0, 4)).join('/'));
  const long = until(cycle + 30 * HOUR);
  const usualEnd = cycle + 24 * HOUR;
  const reachesFurther = long.periods.some(({ kind, from, to }) =>
    kind === 'prevailing' ? from >= usualEnd : to > usualEnd,
  );
  return reachesFurther ? long : until(usualEnd);
}

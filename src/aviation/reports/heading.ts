import { ReportError } from './report.js';

type ReportType = 'METAR' | 'SPECI' | 'TAF';

/** The words that open a METAR or TAF, and the groups after them. */
export interface Heading {
  type: ReportType | undefined;
  station: string;
  /** `DDHHMM`. Old military forecasts have none. */
  dayAndTime: string | undefined;
  corrected: boolean;
  body: string[];
  /** The report without its type, in capitals on one line. */
  text: string;
}

const MAX_REPORT_LENGTH = 4000;
const STATION = /^[A-Z][A-Z0-9]{3}$/;
const CORRECTION = /^(?:COR|CC[A-Z])$/;
const MODIFIER = /^(?:COR|CC[A-Z]|AMD|RTD|AUTO)$/;

export function isStationCode(word: string): boolean {
  return STATION.test(word);
}

function isReportType(word: string | undefined): word is ReportType {
  return word === 'METAR' || word === 'SPECI' || word === 'TAF';
}

export function headingOf(rawText: string): Heading {
  if (rawText.length > MAX_REPORT_LENGTH) {
    throw new ReportError(`A report may have at most ${MAX_REPORT_LENGTH} characters`);
  }
  const groups = rawText.toUpperCase().match(/[^\s=\p{Cc}\p{Cs}]+/gu) ?? [];
  let type: ReportType | undefined;
  while (isReportType(groups[0])) type = groups.shift() as ReportType;

  let position = 0;
  const skipModifiers = (): void => {
    while (MODIFIER.test(groups[position] ?? '')) position++;
  };
  skipModifiers();
  const station = groups[position++] ?? '';
  if (!isStationCode(station)) {
    throw new ReportError(`A report starts with a station such as KJFK, not "${station.slice(0, 20)}"`);
  }
  skipModifiers();
  const dayAndTime = /^\d{6}Z$/.test(groups[position] ?? '') ? groups[position++]?.slice(0, 6) : undefined;
  skipModifiers();
  return {
    type,
    station,
    dayAndTime,
    corrected: groups.slice(0, position).some((group) => CORRECTION.test(group)),
    body: groups.slice(position),
    text: groups.join(' '),
  };
}

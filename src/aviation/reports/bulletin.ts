import type { Instant } from '../instant.js';
import { isConditionGroup } from './groups.js';

/** One report's text, with what the lines above it in the same text say about it. */
export interface RawReport {
  /** The line on which it starts, counted from 1. */
  line: number;
  text: string;
  /** The report type, from a line above such as `METAR` or `TAF AMD`. */
  announcedAs: string | undefined;
  /** `DDHHMM` from a bulletin's heading. */
  sentDayAndTime: string | undefined;
  inCorrection: boolean;
  /** A full date given above or in front of the report, which settles its month and year. */
  datedNear: Instant | undefined;
}

const BULLETIN_HEADING = /^[A-Z]{4}\d\d [A-Z]{4} (\d{6})(?: ([A-Z]{3}))?$/;
/** Sequence numbers, product names, end marks and comments. */
const FRAMING = /^(?:\d{3,5}|(?:TAF|MTR)[A-Z0-9]{3}|NNNN|ZCZC.*|\$\$|#.*)$/;
const ANNOUNCEMENT = /^(?:METAR|SPECI|TAF)(?: (?:AMD|COR|RTD)){0,4}$/;
/** NOAA's `2024/08/14 18:40` on a line above, and Ogimet's `202408141840` in front. */
const FULL_DATE = /^((?:19|20)\d\d)[/-]?(\d\d)[/-]?(\d\d)[ T]?(\d\d):?(\d\d)Z?(?: |$)/;
const REPORT_START =
  /^(?:(?:METAR|SPECI|TAF) |(?:(?:AMD|COR) )?(?:\w{4} \w{5,7}Z\b|[A-Z]\w{3} (?:(?:AMD|COR) )?(?:\d{6}\b|\d{4}\/\d{4}|NIL\b)))/;
const CONTINUING_WORD =
  /^(?:FM\d+|TEMPO|BECMG|INTER|PROB\d\d|RMK|AMD|NOSIG|A[O0][12]|SLP\d+|[AQPT]\d{4,8}|M?\d\d\/.*)$/;

/** Cuts text into reports, a line at a time: bulletins, lists with one report a line, and wrapped reports. */
export class ReportSplitter {
  private lineCount = 0;
  private open: RawReport | undefined;
  private context: Omit<RawReport, 'line' | 'text'> = {
    announcedAs: undefined,
    sentDayAndTime: undefined,
    inCorrection: false,
    datedNear: undefined,
  };

  /** Takes the next line, and returns the reports that it completes. */
  push(line: string): RawReport[] {
    this.lineCount++;
    const complete: RawReport[] = [];
    const parts = line.split('=');
    for (const [index, part] of parts.entries()) {
      const isTerminated = index < parts.length - 1;
      const text = part
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim()
        .toUpperCase();
      if (this.open && continues(text, isTerminated || /^\s/.test(part))) {
        this.open.text += ` ${text}`;
      } else if (text !== '') {
        complete.push(...this.finish());
        this.begin(text);
      }
      if (isTerminated) complete.push(...this.finish());
    }
    return complete;
  }

  /** Ends and returns the report being read, if any. Call it at the end of the text. */
  finish(): RawReport[] {
    const { open } = this;
    this.open = undefined;
    return open ? [open] : [];
  }

  private begin(line: string): void {
    const { context } = this;
    const heading = BULLETIN_HEADING.exec(line);
    if (heading) {
      context.sentDayAndTime = heading[1];
      context.inCorrection = heading[2]?.startsWith('CC') ?? false;
      context.announcedAs = line.startsWith('SP') ? 'SPECI' : undefined;
      return;
    }
    const date = FULL_DATE.exec(line);
    const instant = date ? Date.parse(`${date[1]}-${date[2]}-${date[3]}T${date[4]}:${date[5]}Z`) : NaN;
    const text = date && !Number.isNaN(instant) ? line.slice(date[0].length) : line;
    if (!Number.isNaN(instant)) context.datedNear = instant;

    if (ANNOUNCEMENT.test(text)) {
      context.announcedAs = text;
    } else if (text !== '' && !FRAMING.test(text)) {
      this.open = { line: this.lineCount, text, ...context };
      // Only in a bulletin does an announcement cover several reports.
      if (context.sentDayAndTime === undefined) context.announcedAs = undefined;
    }
  }
}

/** Whether the text belongs to the report being read. `looksWrapped` is for text that is indented or ends in `=`. */
function continues(text: string, looksWrapped: boolean): boolean {
  if (text === '' || startsNewItem(text)) return false;
  const [firstWord = ''] = text.split(' ', 1);
  if (FRAMING.test(text)) return looksWrapped && /^\d{4,5}$/.test(text);
  return looksWrapped || CONTINUING_WORD.test(firstWord) || isConditionGroup(firstWord);
}

function startsNewItem(text: string): boolean {
  if (REPORT_START.test(text)) return !isConditionGroup(text.slice(0, 4)) || /^\w{4} \d{6}Z/.test(text);
  return [BULLETIN_HEADING, ANNOUNCEMENT, FULL_DATE].some((pattern) => pattern.test(text));
}

import { DAY, HOUR, type Instant, type Period } from '../instant.js';
import { type Dating, nearestTo, timeOfDay } from './dating.js';
import { type ChangeGroup, periodsOf } from './forecast-periods.js';
import { conditionsOf } from './groups.js';
import { headingOf } from './heading.js';
import { standardConditions } from './measures.js';
import { type Conditions, type Forecast, ReportError } from './report.js';

const MAX_VALIDITY_HOURS = 36;
const BEFORE_CHANGE = / (?=FM ?\d|BECMG\b|PROB ?\d\d\b|(?<!PROB ?\d\d )(?:TEMPO|INTER)\b)/;
const FROM = /^FM ?(\d{6}|\d{4})Z?(?= |$)/;
const DURING = /^(?:BECMG|TEMPO|INTER|PROB ?(\d\d)(?: TEMPO| INTER)?) (\d{4})(?:\/(\d{4}))?(?= |$)/;
/** A trailing note, such as `AMD 0051` or `WND 27015KT AFT 0512`, whose numbers must not be read as conditions. */
const NOTE = / (?:AMD|COR|LAST|NXT|WND|AUTOMATED)\b.*/;

/** What a bulletin's heading says about the forecasts in it. */
export interface TafContext {
  sentAt?: Instant;
  corrected?: boolean;
}

/** `DDHH/DDHH`, or `DDHHHH` as written until 2008. */
export function isValidityGroup(group: string | undefined): boolean {
  return /^(?:\d{4}\/\d{4}|\d{6})$/.test(group ?? '');
}

/** Reads one TAF, or throws a `ReportError`. A cancelled one has no periods. */
export function decodeTaf(rawText: string, dating: Dating, context: TafContext = {}): Forecast {
  const { station, dayAndTime, corrected, body, text } = headingOf(rawText);
  const [validityGroup = '', ...groups] = body;
  if (body.includes('NIL')) throw new ReportError(`The forecast for ${station} holds no weather`);
  if (!isValidityGroup(validityGroup)) {
    throw new ReportError(`The forecast for ${station} needs a period of validity such as 0518/0624`);
  }
  const issuedAt = dayAndTime ? dating(dayAndTime) : (context.sentAt ?? dating(validityGroup.slice(0, 4)));
  const validity = validityOf(validityGroup, issuedAt);
  const [opening = '', ...changes] = ` ${groups.join(' ')}`.replace(/ RMK\b.*/, '').split(BEFORE_CHANGE);
  const isCancelled = groups[0] === 'CNL';
  const initial = conditionsIn(opening);
  if (!isCancelled && Object.values(initial).every((value) => value === null)) {
    throw new ReportError(`The forecast for ${station} holds no weather`);
  }
  return {
    station,
    issuedAt,
    validFrom: validity.from,
    validTo: validity.to,
    periods: isCancelled ? [] : periodsOf(validity, initial, changesOf(changes, validity)),
    corrected: corrected || (context.corrected ?? false),
    rawText: `TAF ${text}`,
  };
}

function validityOf(group: string, issuedAt: Instant): Period {
  const from = nearestTo(issuedAt)(group.slice(0, 4));
  const to = group.includes('/') ? nearestTo(from)(group.slice(5)) : nextAt(group.slice(4), from + 1);
  if (to > from && to - from <= MAX_VALIDITY_HOURS * HOUR && Math.abs(from - issuedAt) <= 2 * DAY) {
    return { from, to };
  }
  throw new ReportError(
    `${group} is not a period of up to ${MAX_VALIDITY_HOURS} hours near the time of issue`,
  );
}

function changesOf(texts: string[], validity: Period): ChangeGroup[] {
  // Old forecasts give hours without a day, each after the latest FM group.
  let earliest = validity.from;
  return texts.map((text) => {
    const change = changeOf(text, earliest);
    if (change.to < change.from || change.from > validity.to || change.to < validity.from - HOUR) {
      throw new ReportError(`The time of "${text.slice(0, 30)}" is outside the forecast's period`);
    }
    if (change.kind === 'from') earliest = Math.floor(change.from / HOUR) * HOUR;
    return change;
  });
}

function changeOf(text: string, earliest: Instant): ChangeGroup {
  const dated = nearestTo(earliest);
  const [fromGroup, time] = FROM.exec(text) ?? [];
  if (fromGroup !== undefined && time !== undefined) {
    const from = time.length === 6 ? dated(time) : nextAt(time, earliest);
    const conditions = conditionsIn(text.slice(fromGroup.length));
    return { kind: 'from', from, to: from, probabilityPercent: null, conditions };
  }
  const [duringGroup, probability, start, end] = DURING.exec(text) ?? [];
  if (duringGroup === undefined || start === undefined) {
    throw new ReportError(`"${text.slice(0, 30)}" lacks a readable time`);
  }
  const from = end === undefined ? nextAt(start.slice(0, 2), earliest) : dated(start);
  return {
    kind: text.startsWith('BECMG') ? 'becoming' : 'temporary',
    from,
    to: end === undefined ? nextAt(start.slice(2), from + 1) : dated(end),
    probabilityPercent: probability === undefined ? null : Number(probability),
    conditions: conditionsIn(text.slice(duringGroup.length)),
  };
}

function conditionsIn(text: string): Conditions {
  return standardConditions(conditionsOf(text.replace(NOTE, '').split(' ')));
}

/** The first instant from `earliest` on at which the clock shows `HH` or `HHMM`. */
function nextAt(digits: string, earliest: Instant): Instant {
  const time = timeOfDay(digits);
  return Math.ceil((earliest - time) / DAY) * DAY + time;
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { MAX_LEAD_MINUTES } from '../../../aviation/features/availability.js';
import type { DriftAnalysis } from '../drift-report.dto.js';
import type { FeatureDrift, Finding } from '../report-parts.dto.js';
import { baselineFor } from './baseline.js';
import { checkColumn, checkScore, type Scope, statusOf } from './column-check.js';
import type { DriftInput, RowSelection, WatchedColumn } from './drift-input.js';
import { type CheckedColumn, missingFindings, shiftFindings, shiftMessage } from './feature-findings.js';
import { matchedRows } from './matching.js';
import { performanceFindings, performanceOf } from './performance.js';
import { everyRow } from './rows.js';
import { silentStationFindings, stationShiftFindings, stationsOf } from './stations.js';
import { checkUnseen } from './unseen.js';

export const FEWEST_ROWS = 200;
const FINDINGS_IN_SUMMARY = 3;

const readsLiveInputs = ({ group }: WatchedColumn) => group !== 'schedule' && group !== 'history';

/** Pauses between columns, so that requests in the same process are not held up. */
export async function analyse(input: DriftInput): Promise<DriftAnalysis> {
  const { history, window } = input;
  const rows = window.days.length;
  const performance = performanceOf(window, input.decisionThreshold);
  if (Math.min(rows, history.days.length) < FEWEST_ROWS) {
    const where = rows < FEWEST_ROWS ? `the window has ${rows}` : `the model kept ${history.days.length}`;
    const summary = `There is not enough data: ${where} flights, and a report needs ${FEWEST_ROWS}.`;
    const nothing = { findings: [], reference: null, score: null, features: [], notes: [] };
    return { status: 'not_enough_data', summary, rows, performance, ...nothing };
  }

  const notes: string[] = [];
  const all = selectAll(input, notes);
  const comparable = selectComparable(input, all, notes);
  const whole = scopeOf(input, all);
  const scopes = {
    all: whole,
    comparable: comparable && comparable !== all ? scopeOf(input, comparable) : whole,
  };
  const columns: CheckedColumn[] = [];
  for (const column of input.columns.toSorted((a, b) => b.importance - a.importance)) {
    await nextTurn();
    const check = readsLiveInputs(column)
      ? checkColumn(input, column, scopes.comparable, comparable !== undefined)
      : checkColumn(input, column, scopes.all, isScheduleChecked(input, column));
    columns.push({ ...column, ...check });
  }

  const findings = [
    ...unseenFindings(input, columns, all),
    ...(await inputFindings(input, columns, comparable)),
  ];
  const score = checkScore(input, scopes.comparable);
  if (!comparable) score.distribution.status = 'ignored';
  else if (score.shift) {
    const message = shiftMessage('The predicted probability', score.distribution);
    findings.push({
      kind: 'score_shift',
      subject: 'score',
      features: [],
      persistent: score.shift.persistent,
      message,
    });
  }
  findings.push(...performanceFindings(window, input.knownCalibrationError));
  findings.sort((a, b) => Number(b.persistent) - Number(a.persistent));

  const { rows: baselineRows, days, season, likeWindows } = scopes.all.baseline;
  if (season === 'other') notes.push('History lacks this time of year, so only very large shifts count.');
  return {
    status: statusOf(findings),
    summary: summaryOf(findings),
    rows,
    findings,
    performance,
    reference: {
      rows: baselineRows.length,
      days,
      sameSeason: season === 'same',
      likeWindows: likeWindows.length,
    },
    score: score.distribution,
    features: columns.map(featureDriftOf),
    notes,
  };
}

/** A window that the model's data covers must not be compared with itself. */
function selectAll({ history, window }: DriftInput, notes: string[]): RowSelection {
  const windowDays = new Set(Array.from(window.days));
  const outside = everyRow(history).filter((row) => !windowDays.has(history.days[row]!));
  if (outside.length >= FEWEST_ROWS) return { history: outside, window: everyRow(window) };
  notes.push("The window covers nearly all of the model's data, so it is compared with itself.");
  return { history: everyRow(history), window: everyRow(window) };
}

/** The rows whose weather, network and aircraft features can be compared fairly, if there are enough. */
function selectComparable(input: DriftInput, all: RowSelection, notes: string[]): RowSelection | undefined {
  const { source, history, window } = input;
  if (source === 'history') return all;
  if (input.isHindsight) {
    notes.push('This model was trained in hindsight, so live inputs always differ and do not count.');
    return undefined;
  }
  const comparable = all.window.filter((row) => window.leadMinutes[row]! <= MAX_LEAD_MINUTES);
  const matched =
    comparable.length < FEWEST_ROWS ? [] : matchedRows(history, all.history, window, comparable);
  if (matched.length >= FEWEST_ROWS) return { history: matched, window: comparable };
  notes.push('Too few requests came within a day of departure, so live inputs do not count.');
  return undefined;
}

function scopeOf({ history, window }: DriftInput, selection: RowSelection): Scope {
  const rows = selection.window;
  const baseline = baselineFor({ rows: selection.history, days: history.days }, { rows, days: window.days });
  return { baseline, rows };
}

/**
 * Whether a shift in a schedule or history column can be drift. The calendar and the monthly rates change by
 * themselves, and the mix of live requests only shows which flights callers ask about.
 */
function isScheduleChecked({ source }: DriftInput, { kind, factor }: WatchedColumn): boolean {
  return source === 'history' && kind !== 'rate' && factor !== 'calendar' && factor !== 'leadTime';
}

/** Also sets each column's unseen rate, which is measured against all of history and not only the season. */
function unseenFindings(input: DriftInput, columns: CheckedColumn[], all: RowSelection): Finding[] {
  return columns.flatMap((column) => {
    if (column.kind === 'numeric') return [];
    const { distribution, shift, missing } = column;
    const { rate, findings } = checkUnseen(input, column, all);
    distribution.unseenRate = rate;
    if (findings.length > 0) distribution.status = statusOf([...findings, shift, missing]);
    return findings;
  });
}

async function inputFindings(
  input: DriftInput,
  columns: CheckedColumn[],
  comparable?: RowSelection,
): Promise<Finding[]> {
  const silent = new Map<string, Finding>();
  const explained = new Set<string>();
  const localShifts: Finding[] = [];
  for (const station of comparable ? stationsOf(input, comparable) : []) {
    await nextTurn();
    for (const finding of silentStationFindings(input, station)) {
      if (!silent.get(finding.subject)?.persistent) silent.set(finding.subject, finding);
      if (finding.persistent) explained.add(`${station.end}Weather`);
    }
    localShifts.push(...stationShiftFindings(input, station));
  }
  const unexplained = columns.filter(({ factor }) => !explained.has(factor));
  // A shift that shows in the whole column and at several stations is reported once, for the column.
  const isGeneral = ({ features: [name] }: Finding) =>
    columns.some((column) => column.name === name && column.shift?.persistent) &&
    localShifts.filter(({ features }) => features[0] === name).length > 1;
  const ofOneStation = localShifts.filter((finding) => !isGeneral(finding));
  return [...silent.values(), ...missingFindings(unexplained), ...ofOneStation, ...shiftFindings(columns)];
}

function summaryOf(findings: Finding[]): string {
  if (findings.length === 0) return 'Nothing differs from history by more than is usual.';
  const persistent = findings.filter((finding) => finding.persistent);
  const listed = persistent.length > 0 ? persistent : findings;
  const messages = listed.slice(0, FINDINGS_IN_SUMMARY).map(({ message }) => `${message}.`);
  if (listed.length > messages.length)
    messages.push(`The report has ${listed.length - messages.length} more.`);
  return [
    ...(persistent.length > 0 ? [] : ['Nothing has lasted long enough to be drift.']),
    ...messages,
  ].join(' ');
}

function featureDriftOf({
  name,
  kind,
  group,
  factor,
  importance,
  distribution,
}: CheckedColumn): FeatureDrift {
  // A report's factors are a closed list in the API, which generated clients check.
  return {
    name,
    kind,
    group,
    factor: factor === 'airlineEstimate' ? 'carrier' : factor,
    importance,
    ...distribution,
  };
}

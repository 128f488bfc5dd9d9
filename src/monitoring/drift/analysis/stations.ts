import { type End, ENDS } from '../../../aviation/features/query.js';
import { percent } from '../../../aviation/features/wording.js';
import { groupRows } from '../../../common/maps.js';
import type { Finding } from '../report-parts.dto.js';
import { baselineFor } from './baseline.js';
import { checkColumn } from './column-check.js';
import { shiftMessage } from './feature-findings.js';
import { excessOver } from './persistence.js';
import { type Rows, shareOf, type Table } from './rows.js';
import type { Selection, Subject, WatchedColumn } from './subject.js';

const SILENCE = { fewestRows: 10, fewestHistoryRows: 5, leastRise: 0.3 };
/** What one station needs for its values to be compared on their own. */
const OWN_COMPARISON = { fewestRows: 200, fewestHistoryRows: 1000 };

interface StationSelection extends Selection {
  end: End;
  airport: string;
  /** The columns of its latest report. */
  columns: WatchedColumn[];
}

/** Each airport's rows, on both sides, at each end where the model reads the weather. */
export function stationsOf({ columns, history, window }: Subject, selection: Selection): StationSelection[] {
  return ENDS.flatMap((end) => {
    const latest = columns.filter(({ factor, name }) => factor === `${end}Weather` && name.endsWith('_0h'));
    const airports = columns.find(({ name }) => name === end)?.vocabulary?.keys;
    if (!airports || latest.length === 0) return [];
    const codes = history.columns.get(end)!;
    const before = groupRows(selection.history, (row) => airports[codes[row]!]);
    return [...groupRows(selection.window, (row) => window.flights[row]![end])].map(([airport, rows]) => ({
      end,
      airport,
      columns: latest,
      history: before.get(airport) ?? [],
      window: rows,
    }));
  });
}

/** A station that used to report and now does not. Among hundreds, it would hardly move a missing rate. */
export function silenceOf(subject: Subject, station: StationSelection): Finding[] {
  const { airport, columns } = station;
  if (station.window.length < SILENCE.fewestRows || station.history.length < SILENCE.fewestHistoryRows)
    return [];
  const silentShare = (table: Table, rows: Rows) =>
    shareOf(rows, (row) => columns.every(({ name }) => Number.isNaN(table.columns.get(name)![row])));
  const usual = silentShare(subject.history, station.history);
  const measure = (rows: Rows) => silentShare(subject.window, rows);
  const excess = excessOver(usual + SILENCE.leastRise, measure, station.window, subject.window.days);
  if (!excess) return [];
  const name = subject.stationOf(airport);
  return [
    {
      kind: 'silent_station',
      subject: name,
      features: columns.map((column) => column.name),
      persistent: excess.persistent,
      message: `Station ${name} had no report for ${percent(excess.value)} of flights at ${airport}, against ${percent(usual)} in history`,
    },
  ];
}

/** A wrong unit at one busy station, which the others would water down. */
export function shiftsAt(subject: Subject, station: StationSelection): Finding[] {
  const { fewestRows, fewestHistoryRows } = OWN_COMPARISON;
  if (station.window.length < fewestRows || station.history.length < fewestHistoryRows) return [];
  const baseline = baselineFor(
    { rows: station.history, days: subject.history.days },
    { rows: station.window, days: subject.window.days },
  );
  const name = subject.stationOf(station.airport);
  return station.columns.flatMap((column): Finding[] => {
    const { shift, distribution } = checkColumn(subject, column, { baseline, rows: station.window }, true);
    if (!shift) return [];
    const message = shiftMessage(`${column.name} at station ${name}`, distribution);
    return [{ kind: 'shift', subject: name, features: [column.name], persistent: shift.persistent, message }];
  });
}

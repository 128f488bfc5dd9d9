import { type End, ENDS } from '../../../aviation/features/query.js';
import { percent } from '../../../aviation/features/wording.js';
import { groupBy } from '../../../common/maps.js';
import type { Finding } from '../report-parts.dto.js';
import { baselineFor } from './baseline.js';
import { checkColumn } from './column-check.js';
import type { DriftInput, RowSelection, WatchedColumn } from './drift-input.js';
import { shiftMessage } from './feature-findings.js';
import { excessOver } from './persistence.js';
import { type Rows, type ScoredRows, shareOf } from './rows.js';

const SILENCE = { fewestRows: 10, fewestHistoryRows: 5, leastRise: 0.3 };
/** What one station needs for its values to be compared on their own. */
const OWN_COMPARISON = { fewestRows: 200, fewestHistoryRows: 1000 };

interface StationSelection extends RowSelection {
  end: End;
  airport: string;
  /** The feature columns that come from the airport's latest weather report. */
  columns: WatchedColumn[];
}

/** Each airport's rows in history and in the window, as origin and as destination, if the model reads its weather. */
export function stationsOf(
  { columns, history, window }: DriftInput,
  selection: RowSelection,
): StationSelection[] {
  return ENDS.flatMap((end) => {
    const latest = columns.filter(({ factor, name }) => factor === `${end}Weather` && name.endsWith('_0h'));
    const airports = columns.find(({ name }) => name === end)?.vocabulary?.keys;
    if (!airports || latest.length === 0) return [];
    const codes = history.columns.get(end)!;
    const before = groupBy(selection.history, (row) => airports[codes[row]!]);
    return [...groupBy(selection.window, (row) => window.flights[row]![end])].map(([airport, rows]) => ({
      end,
      airport,
      columns: latest,
      history: before.get(airport) ?? [],
      window: rows,
    }));
  });
}

/** A station that used to report and now does not. Among hundreds, it would hardly move a missing rate. */
export function silentStationFindings(input: DriftInput, station: StationSelection): Finding[] {
  const { airport, columns } = station;
  if (station.window.length < SILENCE.fewestRows || station.history.length < SILENCE.fewestHistoryRows)
    return [];
  const silentShare = (table: ScoredRows, rows: Rows) =>
    shareOf(rows, (row) => columns.every(({ name }) => Number.isNaN(table.columns.get(name)![row])));
  const usual = silentShare(input.history, station.history);
  const measure = (rows: Rows) => silentShare(input.window, rows);
  const excess = excessOver(usual + SILENCE.leastRise, measure, station.window, input.window.days);
  if (!excess) return [];
  const name = input.stationOf(airport);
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

/** Finds a shift at one busy station, such as a wrong unit, which would be too diluted to show in the whole column. */
export function stationShiftFindings(input: DriftInput, station: StationSelection): Finding[] {
  const { fewestRows, fewestHistoryRows } = OWN_COMPARISON;
  if (station.window.length < fewestRows || station.history.length < fewestHistoryRows) return [];
  const baseline = baselineFor(
    { rows: station.history, days: input.history.days },
    { rows: station.window, days: input.window.days },
  );
  const name = input.stationOf(station.airport);
  return station.columns.flatMap((column): Finding[] => {
    const { shift, distribution } = checkColumn(input, column, { baseline, rows: station.window }, true);
    if (!shift) return [];
    const message = shiftMessage(`${column.name} at station ${name}`, distribution);
    return [{ kind: 'shift', subject: name, features: [column.name], persistent: shift.persistent, message }];
  });
}

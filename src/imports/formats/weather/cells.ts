import type { AirportDirectory } from '../../../aviation/airports/airport-directory.js';
import type { Station } from '../../../aviation/airports/stations.js';
import { type Instant, MINUTE } from '../../../aviation/instant.js';
import { type CloudLayer, skyCoverOf } from '../../../aviation/reports/measures.js';
import { TRACE_MM } from '../../../aviation/reports/units.js';
import type { Column } from '../../tables/header.js';
import { MAX_VALUE_LENGTH } from '../../tables/numbers.js';
import type { Row } from '../../tables/row.js';
import { UnresolvedError } from '../row-error.js';

/** Turns a value into the stored unit. */
export type Conversion = (value: number) => number;
export const unchanged: Conversion = (value) => value;

/** Missing, variable, or too large for its field. */
const NO_VALUE = /^(?:M|VRB?|\*+)?$/i;
/** "Less than" in front; suspect, variable or "or more" behind. */
const QUALIFIERS = /^[<>]\s*|\s*[sV+]+$/gi;
const ONLY_A_NUMBER = /^[-\d][\d.]*$/;

/** A number in a weather table. One that its publisher marks as suspect or as a bound counts as it stands. */
export function measured(row: Row, column: Column, convert = unchanged): number | null {
  let text = row.text(column);
  if (text === '' || text === 'M') return null;
  if (!ONLY_A_NUMBER.test(text) && text.length <= MAX_VALUE_LENGTH) {
    text = text.replace(QUALIFIERS, '');
    if (NO_VALUE.test(text)) return null;
  }
  const value = row.number(column, text);
  return value === null ? null : convert(value);
}

export function precipitationIn(row: Row, column: Column, convert: Conversion): number | null {
  return /^Ts?$/i.test(row.text(column)) ? TRACE_MM : measured(row, column, convert);
}

/** The text of a cell in capitals, or null where it is empty or `M`. */
export function codesIn(row: Row, column: Column): string | null {
  const text = row.optionalText(column)?.toUpperCase();
  return text === undefined || text === 'M' ? null : text;
}

/** Layers from pairs of columns, heights in feet. */
export function layersIn(row: Row, covers: Column[], heights: Column[]): CloudLayer[] {
  return covers.flatMap((column, index) => {
    const code = codesIn(row, column);
    if (code === null || code === '///') return [];
    const cover = skyCoverOf(code);
    if (!cover) throw row.problem(column, 'is not a sky cover');
    const height = heights[index];
    return { cover, heightFeet: height === undefined ? null : measured(row, height) };
  });
}

/** A cell with a date and a time. One that names no offset is `assumedOffsetMinutes` from UTC. */
export function instantIn(row: Row, column: Column, assumedOffsetMinutes = 0): Instant {
  const time = row.dateTime(column);
  if (!time) throw row.missing(column);
  return time.wall - (time.offsetMinutes ?? assumedOffsetMinutes) * MINUTE;
}

/** Looks each of a file's stations up once. */
export function stationReader(directory: AirportDirectory, column: Column): (row: Row) => Station {
  const stations = new Map<string, Station>();
  return (row) => {
    const text = row.text(column);
    const known = stations.get(text);
    if (known) return known;
    if (text === '') throw row.missing(column);
    const station = directory.station(text);
    if (!station) throw new UnresolvedError('station', text);
    stations.set(text, station);
    return station;
  };
}

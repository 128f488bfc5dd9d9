import { isBtsId, type ReferenceRow } from '../../../aviation/airports/reference.js';
import type { Column, Header } from '../../tables/header.js';
import type { Row } from '../../tables/row.js';
import type { TableFormat } from '../format.js';

/** `columns` lists what the header must have, each under any of its names. */
function referenceFormat(
  name: string,
  columns: string[][],
  open: (header: Header) => (row: Row) => ReferenceRow | { skipped: string },
): TableFormat {
  return {
    name,
    kind: 'reference',
    shape: 'table',
    recognises: (header) => columns.every((names) => names.some((each) => header.hasAll(each))),
    open(header, { output }) {
      const readRow = open(header);
      return {
        read(row) {
          const result = readRow(row);
          if ('skipped' in result) output.skip(result.skipped);
          else output.reference(result);
        },
      };
    },
  };
}

/** An id of this many digits, with the leading zeros that a spreadsheet drops put back. */
function digits(row: Row, column: Column, length: number): string {
  const value = row.wholeNumber(column);
  if (value === null) throw row.missing(column);
  if (!Number.isInteger(value) || value < 0 || value >= 10 ** length) {
    throw row.problem(column, `is not a number of up to ${length} digits`);
  }
  return String(value).padStart(length, '0');
}

function bounded(row: Row, column: Column, limit: number): number | null {
  const value = row.number(column);
  if (value !== null && Math.abs(value) > limit)
    throw row.problem(column, `is not from -${limit} to ${limit}`);
  return value;
}

function offsetMinutes(row: Row, column: Column): number | null {
  const hours = bounded(row, column, 14);
  return hours === null ? null : Math.round(hours * 60);
}

function label(row: Row, column: Column): string | null {
  return (
    row
      .text(column)
      .replace(/\p{Cc}/gu, ' ')
      .slice(0, 200)
      // The cut may split a surrogate pair, which Postgres refuses in JSON.
      .toWellFormed() || null
  );
}

function code(row: Row, column: Column, pattern: RegExp): string | null {
  const text = row.text(column).toUpperCase();
  return pattern.test(text) ? text : null;
}

const ICAO_CODE = /^[A-Z][A-Z\d]{3}$/;
const SHORT_CODE = /^[A-Z\d]{2,4}$/;

const btsAirports = referenceFormat(
  'bts-airports',
  [['AIRPORT_ID'], ['AIRPORT'], ['LATITUDE'], ['LONGITUDE']],
  (header) => {
    const [id, airport, sequence] = [
      header.find('AIRPORT_ID'),
      header.find('AIRPORT'),
      header.find('AIRPORT_SEQ_ID'),
    ];
    const [latitude, longitude] = [header.find('LATITUDE'), header.find('LONGITUDE')];
    const [name, city] = [header.find('DISPLAY_AIRPORT_NAME'), header.find('DISPLAY_AIRPORT_CITY_NAME_FULL')];
    const [country, closed] = [header.find('AIRPORT_COUNTRY_CODE_ISO'), header.find('AIRPORT_IS_CLOSED')];
    return (row) => {
      const airportId = digits(row, id, 5);
      const airportCode = code(row, airport, SHORT_CODE);
      if (!airportCode) throw row.problem(airport, 'is not an airport code');
      return {
        table: 'btsAirports',
        key: row.text(sequence) ? digits(row, sequence, 7) : airportId,
        id: airportId,
        code: airportCode,
        name: label(row, name) ?? airportCode,
        city: label(row, city),
        country: code(row, country, /^[A-Z]{2}$/),
        latitude: bounded(row, latitude, 90),
        longitude: bounded(row, longitude, 180),
        closed: row.flag(closed),
      };
    };
  },
);

/** `Comair Inc.: OH (1)`. BTS's other look-up tables have the same two columns, but no such ids and codes. */
const CARRIER_DESCRIPTION = /:\s*([A-Z\d]{2,3})(?:\s*\(.*)?$/is;
const FIRST_AIRLINE_ID = 19_000;

const btsCarriers = referenceFormat('bts-carriers', [['Code'], ['Description']], (header) => {
  const [id, description] = [header.find('Code'), header.find('Description')];
  return (row) => {
    const carrier = CARRIER_DESCRIPTION.exec(row.text(description))?.[1];
    if (!carrier || (row.wholeNumber(id) ?? 0) < FIRST_AIRLINE_ID) {
      throw row.problem(
        description,
        'is no airline with its code; the look-up table to import is L_AIRLINE_ID',
      );
    }
    return { table: 'btsCarriers', key: digits(row, id, 5), code: carrier.toUpperCase() };
  };
});

const isdStations = referenceFormat('isd-history', [['USAF'], ['WBAN'], ['ICAO']], (header) => {
  const [usaf, wban, icao] = [header.find('USAF'), header.find('WBAN'), header.find('ICAO')];
  const [latitude, longitude, end] = [header.find('LAT'), header.find('LON'), header.find('END')];
  return (row) => {
    const position = { latitude: row.number(latitude), longitude: row.number(longitude) };
    const isPlaced = Boolean(position.latitude) || Boolean(position.longitude);
    return {
      table: 'isdStations',
      key: (code(row, usaf, /^[A-Z]\d{5}$/) ?? digits(row, usaf, 6)) + digits(row, wban, 5),
      icao: code(row, icao, ICAO_CODE),
      ...(isPlaced ? position : { latitude: null, longitude: null }),
      lastDay: row.wholeNumber(end) ?? 0,
    };
  };
});

const qclcdStations = referenceFormat('qclcd-stations', [['WBAN'], ['CallSign'], ['TimeZone']], (header) => {
  const [wban, callSign, zone] = [header.find('WBAN'), header.find('CallSign'), header.find('TimeZone')];
  return (row) => {
    if (row.text(wban) === '') return { skipped: 'stations without a WBAN number' };
    return {
      table: 'qclcdStations',
      key: digits(row, wban, 5),
      callSign: code(row, callSign, SHORT_CODE),
      utcOffsetMinutes: offsetMinutes(row, zone),
    };
  };
});

const AIRPORT_NAMES = ['AirportID', 'Airport'];
const STATION_NAMES = ['WBAN', 'Station'];

const airportStations = referenceFormat('airport-stations', [AIRPORT_NAMES, STATION_NAMES], (header) => {
  const [airport, station] = [header.find(...AIRPORT_NAMES), header.find(...STATION_NAMES)];
  const zone = header.find('TimeZone');
  return (row) => {
    const key = code(row, airport, /^(?!\d+$)[A-Z\d]{3,4}$/) ?? digits(row, airport, 5);
    if (isBtsId(key) && key.startsWith('0')) throw row.problem(airport, 'is not a BTS airport id');
    return {
      table: 'airportStations',
      key,
      station: code(row, station, ICAO_CODE) ?? digits(row, station, 5),
      utcOffsetMinutes: offsetMinutes(row, zone),
    };
  };
});

export const REFERENCE_FORMATS = [btsAirports, btsCarriers, isdStations, qclcdStations, airportStations];

/** Rows of the reference tables that users import. They are stored as JSON, so a field may only be added. */
export type ReferenceRow = BtsAirport | BtsCarrier | IsdStation | QclcdStation | AirportStation;

/** `T_MASTER_CORD` has a row for each period in an airport's life; the highest `key` is the latest. */
export interface BtsAirport {
  table: 'btsAirports';
  key: string;
  id: string;
  code: string;
  name: string;
  city: string | null;
  country: string | null;
  latitude: number | null;
  longitude: number | null;
  closed: boolean;
}

/** `L_AIRLINE_ID`. The key is the BTS airline id. */
export interface BtsCarrier {
  table: 'btsCarriers';
  key: string;
  code: string;
}

/** `isd-history`. The key is the USAF number followed by the WBAN number; nines stand for none. */
export interface IsdStation {
  table: 'isdStations';
  key: string;
  icao: string | null;
  latitude: number | null;
  longitude: number | null;
  /** `YYYYMMDD` as a number. */
  lastDay: number;
}

/** The QCLCD station list. The key is the WBAN number, in five digits. */
export interface QclcdStation {
  table: 'qclcdStations';
  key: string;
  callSign: string | null;
  utcOffsetMinutes: number | null;
}

/** A user's own table. The key is an airport's BTS id or code. */
export interface AirportStation {
  table: 'airportStations';
  key: string;
  /** A WBAN number in five digits, or an ICAO code. */
  station: string;
  /** The offset of local standard time, without daylight saving. */
  utcOffsetMinutes: number | null;
}

export function rowsOf<Table extends ReferenceRow['table']>(
  table: Table,
  rows: readonly ReferenceRow[],
): Extract<ReferenceRow, { table: Table }>[] {
  return rows.filter((row): row is Extract<ReferenceRow, { table: Table }> => row.table === table);
}

/** Airport ids run from 10001 and airline ids from 19031. No code is five digits. */
export function isBtsId(text: string): boolean {
  return /^\d{5}$/.test(text);
}

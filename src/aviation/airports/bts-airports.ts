import type { Airport } from './airport.js';
import { milesBetween } from './distance.js';
import type { BtsAirport } from './reference.js';
import { SAME_ZONE_MILES, type ShippedAirports } from './shipped-airports.js';

/** An airport keeps its code when it moves across town. */
const SAME_CODE_MILES = 40;
const SAME_RUNWAYS_MILES = 1;

/** BTS gives XXX and QQQ to small airfields, but whoever writes them means "unknown". */
export function isPlaceholder(code: string): boolean {
  return /^(.)\1\1$/.test(code);
}

/** BTS codes are mostly IATA codes, but some belong to a different airport abroad, so positions decide. */
export function airportOfBtsRow(row: BtsAirport, shipped: ShippedAirports): Airport | undefined {
  const namesake = shipped.byIata.get(row.code);
  if (namesake && (milesBetween(namesake, row) ?? 0) < SAME_CODE_MILES) return namesake;
  const neighbour = shipped.nearest(row, SAME_ZONE_MILES);
  if (!neighbour) return undefined;
  if (milesBetween(neighbour, row)! < SAME_RUNWAYS_MILES) return neighbour;
  const { name, city, country, latitude, longitude } = row;
  const code = namesake || isPlaceholder(row.code) ? row.id : row.code;
  return {
    code,
    icao: null,
    name,
    city,
    country,
    timeZone: neighbour.timeZone,
    latitude,
    longitude,
    stations: [],
  };
}

/** Hawaii and the territories have no daylight saving. Neither has Arizona, which an offset cannot tell apart. */
const US_ZONES_BY_HOURS = new Map([
  [-4, 'America/Puerto_Rico'],
  [-5, 'America/New_York'],
  [-6, 'America/Chicago'],
  [-7, 'America/Denver'],
  [-8, 'America/Los_Angeles'],
  [-9, 'America/Anchorage'],
  [-10, 'Pacific/Honolulu'],
  [-11, 'Pacific/Pago_Pago'],
  [10, 'Pacific/Guam'],
]);

/** An airport of which only the id and the standard offset are known. US daylight saving is assumed. */
export function airportOfOffset(id: string, utcOffsetMinutes: number): Airport | undefined {
  const timeZone = US_ZONES_BY_HOURS.get(utcOffsetMinutes / 60);
  if (!timeZone) return undefined;
  const unknown = { icao: null, city: null, country: null, latitude: null, longitude: null };
  return { ...unknown, code: id, name: `BTS airport ${id}`, timeZone, stations: [] };
}

export function hasAssumedZone(airport: Airport): boolean {
  return airport.latitude === null;
}

import type { FlightName, FlightRecord } from '../flight.js';
import { DAY, formatInstant, HOUR, type Instant, type Period } from '../instant.js';
import { LAST_YEAR } from '../time/date-time.js';
import { instantToLocal, localToInstant } from '../time/zones.js';
import { standardCarrier, standardFlightNumber } from './carriers.js';

/** The five fields that tell any two stored flights apart. */
export type FlightKey = FlightName & { scheduledDeparture: Instant };

/** A flight can be retimed to this many days before or after its date. */
export const MAX_RETIME_DAYS = 7;

export const MAX_ID_LENGTH = 80;

const ID = /^((?:19|20|21)\d\d)(\d\d)(\d\d)T(\d\d)(\d\d)Z-([A-Z\d]+)-([A-Z\d]+)-([A-Z\d]*)-([A-Z\d]*)$/;

/**
 * An id is the key under which the flight was first stored, such as `20131205T2230Z-EWR-IAH-UA-1545`. So a row of
 * history needs no column or index for it, and it is unique although Postgres cannot enforce that across partitions.
 */
export function idOfKey({
  scheduledDeparture,
  origin,
  destination,
  carrier,
  flightNumber,
}: FlightKey): string {
  const minute = formatInstant(scheduledDeparture).slice(0, 16).replace(/[-:]/g, '');
  return `${minute}Z-${origin}-${destination}-${carrier ?? ''}-${flightNumber ?? ''}`;
}

export function idOf(flight: FlightRecord): string {
  return flight.id ?? idOfKey(flight);
}

/** Undefined for text that is no id. */
export function keyOfId(id: string): FlightKey | undefined {
  const [, year, month, day, hour, minute, origin, destination, carrier, flightNumber] = ID.exec(id) ?? [];
  const scheduledDeparture = Date.parse(`${year}-${month}-${day}T${hour}:${minute}Z`);
  if (!origin || !destination || Number.isNaN(scheduledDeparture)) return undefined;
  const key = {
    scheduledDeparture,
    origin,
    destination,
    carrier: carrier || null,
    flightNumber: flightNumber || null,
  };
  return idOfKey(key) === id ? key : undefined;
}

/** The same for every spelling of a carrier and number. With a date, it is a flight's identity. */
export function designatorOf({ carrier, flightNumber, origin }: Omit<FlightName, 'destination'>): string {
  return `${origin} ${standardCarrier(carrier) ?? ''} ${standardFlightNumber(flightNumber ?? '', carrier)}`;
}

/** `YYYY-MM-DD` on the clocks of a time zone. */
export function localDateOf(instant: Instant, timeZone: string): string {
  return formatInstant(instantToLocal(timeZone, instant)).slice(0, 10);
}

/** The instants that lie on a date in some time zone, or with `timeZone` in that one. */
export function periodOfDate(date: string, timeZone?: string): Period {
  const midnight = Date.parse(date);
  if (timeZone === undefined) return { from: midnight - 14 * HOUR, to: midnight + DAY + 12 * HOUR };
  return {
    from: localToInstant(timeZone, midnight).instant,
    to: localToInstant(timeZone, midnight + DAY).instant,
  };
}

/** Whether the text is a day of the calendar, written `YYYY-MM-DD`, on which a flight can be stored. */
export function isDate(text: string): boolean {
  const midnight = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  return midnight >= 0 && midnight < Date.UTC(LAST_YEAR + 1) && formatInstant(midnight).startsWith(text);
}

import { standardOffsetMinutes } from '../time/zones.js';
import type { Position } from './distance.js';
import { type IsdStation, type QclcdStation, type ReferenceRow, rowsOf } from './reference.js';
import { isAmerican, SAME_ZONE_MILES, type ShippedAirports } from './shipped-airports.js';

export interface Station {
  /** The key in stored reports: the ICAO code, or `WBAN03017` while no table gives a code for it. */
  id: string;
  /** Of local standard time, which QCLCD and LCD use all year; null if no table tells. */
  utcOffsetMinutes: number | null;
}

const NO_WBAN = '99999';
const WBAN_NUMBER = /^(?:WBAN:?|USW000)?(\d{1,5})(?:[.,]0+)?$/;
const USAF_AND_WBAN = /^([A-Z\d]\d{5})-?(\d{5})$/;
const ICAO_CODE = /^(?:[A-Z]{2}I0000)?([A-Z][A-Z\d]{3})$/;
const FAA_ID = /^[A-Z\d]{3}$/;

/** Offsets are those of today's zones; a fixed year keeps imports repeatable. */
const OFFSET_YEAR = Date.UTC(2025, 0, 1);

/** Turns each publisher's name for a weather station into ours. */
export class StationDirectory {
  /** By WBAN number, and by USAF and WBAN number together. */
  private readonly isd = new Map<string, IsdStation>();
  private readonly qclcd = new Map<string, QclcdStation>();
  private readonly usersOffsets = new Map<string, number | null>();
  private readonly found = new Map<string, Station>();

  constructor(
    private readonly shipped: ShippedAirports,
    reference: readonly ReferenceRow[],
  ) {
    // Of the rows for one number, prefer one with an ICAO code, and then the one that reported last.
    const rank = ({ icao, lastDay }: IsdStation) => (icao ? 1e8 : 0) + lastDay;
    for (const row of rowsOf('isdStations', reference)) {
      const key = row.key.endsWith(NO_WBAN) ? row.key : row.key.slice(6);
      const rival = this.isd.get(key);
      if (!rival || rank(row) > rank(rival)) this.isd.set(key, row);
    }
    for (const row of rowsOf('qclcdStations', reference)) this.qclcd.set(row.key, row);
    for (const row of rowsOf('airportStations', reference)) {
      this.usersOffsets.set(row.station, row.utcOffsetMinutes);
    }
  }

  find(text: string): Station | undefined {
    const name = text.trim().toUpperCase();
    const [, usaf, wban = WBAN_NUMBER.exec(name)?.[1]] = USAF_AND_WBAN.exec(name) ?? [];
    if (wban !== undefined) return this.byNumber(wban === NO_WBAN ? `${usaf}${wban}` : wban.padStart(5, '0'));
    const icao = FAA_ID.test(name) ? this.icaoOfFaaId(name) : ICAO_CODE.exec(name)?.[1];
    return icao === undefined ? undefined : { id: icao, utcOffsetMinutes: this.offsetAt(icao) };
  }

  /** The standard offset of the nearest airport, for a file that gives its station's position. */
  offsetNear(position: Position): number | null {
    const airport = this.shipped.nearest(position, SAME_ZONE_MILES);
    return airport ? standardOffsetMinutes(airport.timeZone, OFFSET_YEAR) : null;
  }

  private byNumber(key: string): Station | undefined {
    const known = this.found.get(key);
    if (known) return known;
    const [isd, listed] = [this.isd.get(key), this.qclcd.get(key)];
    if (!isd && !listed && !this.usersOffsets.has(key)) return undefined;
    const icao = isd?.icao ?? this.icaoOfCallSign(listed?.callSign ?? '');
    if (!icao && key.length > 5) return undefined;
    const id = icao ?? `WBAN${key}`;
    const utcOffsetMinutes =
      this.usersOffsets.get(key) ??
      listed?.utcOffsetMinutes ??
      this.offsetAt(id) ??
      (isd ? this.offsetNear(isd) : null);
    const station = { id, utcOffsetMinutes };
    this.found.set(key, station);
    return station;
  }

  /** The QCLCD list also has call signs of stations that are not airports, so only known airport codes count. */
  private icaoOfCallSign(callSign: string): string | undefined {
    const icao = FAA_ID.test(callSign) ? this.icaoOfFaaId(callSign) : callSign;
    return this.shipped.byIcao.has(icao) ? icao : undefined;
  }

  /** The ICAO code is the FAA id after a K, except in Alaska, Hawaii and the territories. */
  private icaoOfFaaId(id: string): string {
    if (this.shipped.byIcao.has(`K${id}`)) return `K${id}`;
    const airport = this.shipped.byFaaId.get(id);
    return (airport && isAmerican(airport) && airport.icao) || `K${id}`;
  }

  private offsetAt(icao: string): number | null {
    const airport = this.shipped.byIcao.get(icao);
    return airport ? standardOffsetMinutes(airport.timeZone, OFFSET_YEAR) : null;
  }
}

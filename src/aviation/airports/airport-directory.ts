import { standardCarrier } from '../flights/carriers.js';
import type { Airport } from './airport.js';
import { airportOfBtsRow, airportOfOffset, isPlaceholder } from './bts-airports.js';
import { type AirportStation, type BtsAirport, type ReferenceRow, rowsOf } from './reference.js';
import { searchAirports } from './search.js';
import { ShippedAirports } from './shipped-airports.js';
import { type Station, StationDirectory } from './stations.js';

/** Airports, weather stations and carriers: the shipped table and the imported ones. It never changes. */
export class AirportDirectory {
  readonly stations: StationDirectory;
  private readonly shipped = ShippedAirports.load();
  /** The latest row of each airport, by its id and by every code it has had. */
  private readonly bts = new Map<string, BtsAirport>();
  private readonly carriers = new Map<string, string>();
  private readonly usersRows = new Map<string, AirportStation>();
  private readonly usersStations = new Map<string, string[]>();
  private readonly found = new Map<string, Airport>();

  constructor(reference: readonly ReferenceRow[] = []) {
    this.stations = new StationDirectory(this.shipped, reference);
    for (const { key, code } of rowsOf('btsCarriers', reference)) this.carriers.set(key, code);
    this.indexBtsAirports(rowsOf('btsAirports', reference));
    this.indexUsersTable(rowsOf('airportStations', reference));
  }

  /** By IATA code, ICAO code, FAA id or BTS id, in any letter case. */
  find(text: string): Airport | undefined {
    const known = this.found.get(text);
    if (known) return known;
    const name = text.trim().toUpperCase();
    const airport = this.found.get(name) ?? this.withUsersStations(this.locate(name));
    if (airport) this.found.set(name, airport);
    return airport;
  }

  /** Airports whose code, city or name matches, best first. Empty text matches all. */
  search(text: string): Airport[] {
    const exact = this.find(text);
    const others = searchAirports(this.shipped.all, text).filter(({ code }) => code !== exact?.code);
    return [...(exact ? [exact] : []), ...others.map(({ code }) => this.find(code)!)];
  }

  /**
   * By WBAN number, USAF and WBAN number, GHCN id, three-letter FAA or IEM id, or ICAO code. A number must be
   * in a reference table. Any well-formed code is a station, whether or not an airport uses it.
   */
  station(text: string): Station | undefined {
    return this.stations.find(text);
  }

  /** Turns a BTS airline id or an ICAO code into the IATA code. Other text, and an id that no table lists, is only put in capitals. */
  carrier(text: string): string {
    const name = text.trim().toUpperCase();
    return this.carriers.get(name) ?? standardCarrier(name);
  }

  private indexBtsAirports(rows: BtsAirport[]): void {
    rows.sort((a, b) => Number(a.key) - Number(b.key));
    for (const row of rows) this.bts.set(row.id, row);
    const latest = [...this.bts.values()];
    // A code goes to an open airport before a closed one, and to either before one that gave it up.
    for (const row of rows) this.bts.set(row.code, this.bts.get(row.id)!);
    for (const row of latest) if (row.closed) this.bts.set(row.code, row);
    for (const row of latest) if (!row.closed) this.bts.set(row.code, row);
  }

  private indexUsersTable(rows: AirportStation[]): void {
    const isClosed = ({ key }: AirportStation) => Number(this.bts.get(key)?.closed ?? false);
    for (const row of rows.sort((a, b) => isClosed(a) - isClosed(b))) {
      this.usersRows.set(row.key, row);
      const [airport, station] = [this.locate(row.key), this.station(row.station)];
      if (!airport || !station) continue;
      this.usersStations.set(airport.code, [...(this.usersStations.get(airport.code) ?? []), station.id]);
    }
  }

  private locate(name: string): Airport | undefined {
    const { byIata, byIcao, byFaaId } = this.shipped;
    const listed = byIata.get(name) ?? byIcao.get(name);
    if (listed) return listed;
    const row = isPlaceholder(name) ? undefined : this.bts.get(name);
    const located = (row && airportOfBtsRow(row, this.shipped)) ?? byFaaId.get(name);
    const offset = this.usersRows.get(name)?.utcOffsetMinutes;
    return located ?? (offset == null ? undefined : airportOfOffset(name, offset));
  }

  private withUsersStations(airport: Airport | undefined): Airport | undefined {
    const preferred = airport && this.usersStations.get(airport.code);
    return preferred ? { ...airport, stations: [...new Set([...preferred, ...airport.stations])] } : airport;
  }
}

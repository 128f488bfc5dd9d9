export interface Airport {
  /** The key in stored flights: the IATA code, or the BTS id while no table gives a code for it. */
  code: string;
  icao: string | null;
  name: string;
  city: string | null;
  country: string | null;
  /** IANA zone. */
  timeZone: string;
  latitude: number | null;
  longitude: number | null;
  /** Weather stations in order of preference: a user's own table, the airport's ICAO code, former codes. */
  stations: readonly string[];
}

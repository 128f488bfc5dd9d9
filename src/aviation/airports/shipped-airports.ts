import { readFileSync } from 'node:fs';
import type { Airport } from './airport.js';
import { milesBetween, type Position } from './distance.js';

/** Codes under which older weather files list an airport. */
const FORMER_ICAO: Record<string, string> = { PBI: 'KPBI', FCA: 'KFCA', YUM: 'KYUM', MQT: 'KMQT' };

const US_AND_TERRITORIES = new Set(['US', 'PR', 'VI', 'GU', 'MP', 'AS']);

export function isAmerican({ country }: Airport): boolean {
  return US_AND_TERRITORIES.has(country ?? '');
}

/** Every airport with an IATA code, from assets/airports.tsv. */
export class ShippedAirports {
  readonly all: Airport[] = [];
  readonly byIata = new Map<string, Airport>();
  /** Present and former codes. */
  readonly byIcao = new Map<string, Airport>();
  readonly byFaaId = new Map<string, Airport>();

  private static loaded?: ShippedAirports;

  static load(): ShippedAirports {
    // This file runs from dist/src/aviation/airports.
    const file = new URL('../../../../assets/airports.tsv', import.meta.url);
    return (this.loaded ??= new ShippedAirports(readFileSync(file, 'utf8')));
  }

  private constructor(table: string) {
    for (const line of table.trimEnd().split('\n').slice(1)) {
      const [code = '', icao, faaId, name = '', city, country, timeZone = '', latitude, longitude] =
        line.split('\t');
      const airport: Airport = {
        code,
        icao: icao || null,
        name,
        city: city || null,
        country: country || null,
        timeZone,
        latitude: Number(latitude),
        longitude: Number(longitude),
        stations: [icao, FORMER_ICAO[code]].filter((station): station is string => Boolean(station)),
      };
      this.all.push(airport);
      this.byIata.set(code, airport);
      for (const station of airport.stations) this.byIcao.set(station, airport);
      if (faaId) this.byFaaId.set(faaId, airport);
    }
  }

  nearest(position: Position, withinMiles: number): Airport | undefined {
    let best: Airport | undefined;
    let bestMiles = withinMiles;
    for (const airport of this.all) {
      const miles = milesBetween(position, airport);
      if (miles !== null && miles < bestMiles) [best, bestMiles] = [airport, miles];
    }
    return best;
  }
}

/** How far from a listed airport a place may be and still borrow its time zone. */
export const SAME_ZONE_MILES = 150;

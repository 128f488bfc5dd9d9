import { Injectable } from '@nestjs/common';
import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import { instantToLocal, localToInstant } from '../../aviation/time/zones.js';
import { groupBy } from '../../common/maps.js';
import { FlightRemovalService } from '../../flights/flight-removal.service.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import type { StoredNews } from '../../flights/news/incoming-news.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ObservationRepository } from '../../weather/reports/observation.repository.js';

/**
 * Moves rows that are stored under BTS ids and WBAN numbers to the codes that a new reference table gives.
 * Otherwise the same flights would be stored a second time when they next arrive.
 */
@Injectable()
export class RecodeService {
  constructor(
    private readonly flights: FlightRepository,
    private readonly removal: FlightRemovalService,
    private readonly observations: ObservationRepository,
  ) {}

  /** Gives the number of rows moved. */
  async recode(before: AirportDirectory, after: AirportDirectory, transaction: Transaction): Promise<number> {
    return (
      (await this.recodeFlights(before, after, transaction)) + (await this.recodeStations(after, transaction))
    );
  }

  private async recodeFlights(
    before: AirportDirectory,
    after: AirportDirectory,
    transaction: Transaction,
  ): Promise<number> {
    const ids = await this.flights.in(transaction).storedBtsIds();
    const airports = ids.airports.filter((id) => (after.find(id)?.code ?? id) !== id);
    const carriers = ids.carriers.filter((id) => after.carrier(id) !== id);
    return this.removal.rewrite({ airports, carriers }, (item) => recoded(item, before, after), transaction);
  }

  private async recodeStations(directory: AirportDirectory, transaction: Transaction): Promise<number> {
    const codeOf = (station: string) => directory.station(station)?.id ?? station;
    const stations = (await this.observations.in(transaction).storedWbanStations()).filter(
      (id) => codeOf(id) !== id,
    );
    let count = 0;
    for await (const reports of this.observations.in(transaction).take(stations)) {
      const moved = reports.map((report) => ({ ...report, station: codeOf(report.station) }));
      for (const [importId, ofImport] of groupBy(moved, (report) => report.importId))
        await this.observations.in(transaction).upsert(ofImport, { older: true, importId });
      count += reports.length;
    }
    return count;
  }
}

/** The local departure time stays. Where the assumed zone was wrong, as in Arizona, the instants move. */
function recoded(item: StoredNews, before: AirportDirectory, after: AirportDirectory): StoredNews {
  const [assumed, origin] = [before.find(item.origin), after.find(item.origin)];
  const facts = { ...item.facts };
  if (
    assumed &&
    origin &&
    origin.code !== item.origin &&
    facts.scheduledDeparture !== undefined &&
    origin.timeZone !== assumed.timeZone
  ) {
    const local = instantToLocal(assumed.timeZone, facts.scheduledDeparture);
    const shift = localToInstant(origin.timeZone, local).instant - facts.scheduledDeparture;
    facts.scheduledDeparture += shift;
    if (facts.scheduledArrival !== undefined) facts.scheduledArrival += shift;
  }
  return {
    ...item,
    carrier: item.carrier && after.carrier(item.carrier),
    origin: origin?.code ?? item.origin,
    destination: item.destination && (after.find(item.destination)?.code ?? item.destination),
    facts,
  };
}

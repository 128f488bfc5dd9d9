import { Injectable } from '@nestjs/common';
import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import { instantToLocal, localToInstant } from '../../aviation/time/zones.js';
import type { FlightRecord } from '../../flights/flight-record.js';
import { FlightRepository } from '../../flights/flight.repository.js';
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
    let count = 0;
    for await (const flights of this.flights.in(transaction).take(airports, carriers)) {
      await this.flights.in(transaction).upsert(
        flights.map((flight) => recoded(flight, before, after)),
        { older: true },
      );
      count += flights.length;
    }
    return count;
  }

  private async recodeStations(directory: AirportDirectory, transaction: Transaction): Promise<number> {
    const codeOf = (station: string) => directory.station(station)?.id ?? station;
    const stations = (await this.observations.in(transaction).storedWbanStations()).filter(
      (id) => codeOf(id) !== id,
    );
    let count = 0;
    for await (const reports of this.observations.in(transaction).take(stations)) {
      const moved = reports.map((report) => ({ ...report, station: codeOf(report.station) }));
      await this.observations.in(transaction).upsert(moved, { older: true });
      count += reports.length;
    }
    return count;
  }
}

/** The local departure time stays. Where the assumed zone was wrong, as in Arizona, the instants move. */
function recoded(flight: FlightRecord, before: AirportDirectory, after: AirportDirectory): FlightRecord {
  const [assumed, origin] = [before.find(flight.origin), after.find(flight.origin)];
  let shift = 0;
  if (assumed && origin && origin.code !== flight.origin && origin.timeZone !== assumed.timeZone) {
    const local = instantToLocal(assumed.timeZone, flight.scheduledDeparture);
    shift = localToInstant(origin.timeZone, local).instant - flight.scheduledDeparture;
  }
  return {
    ...flight,
    carrier: flight.carrier && after.carrier(flight.carrier),
    origin: origin?.code ?? flight.origin,
    destination: after.find(flight.destination)?.code ?? flight.destination,
    scheduledDeparture: flight.scheduledDeparture + shift,
    scheduledArrival: flight.scheduledArrival + shift,
  };
}

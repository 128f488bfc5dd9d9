import { type Flight, flightKey } from '../flight.js';
import { ARRIVALS, DEPARTURES, Movements } from './movements.js';
import { getOrCreate } from './sorted.js';

export type Way = 'departures' | 'arrivals';

/** One carrier's flights, at one airport or everywhere. */
export class Traffic {
  readonly departures = new Movements(DEPARTURES);
  readonly arrivals = new Movements(ARRIVALS);
}

/** Flights of an unknown carrier count as one carrier, `null`. */
export type TrafficByCarrier = ReadonlyMap<string | null, Traffic>;

const NO_TRAFFIC: TrafficByCarrier = new Map();

/** Flights by carrier, by airport and by aircraft. */
export class FlightIndex {
  private readonly byKey = new Map<string, Flight>();
  private readonly byCarrier = new Map<string | null, Traffic>();
  private readonly byAirport = new Map<string, Map<string | null, Traffic>>();
  private readonly byTail = new Map<string, Movements>();
  /** Rises with every change, so that readers know when what they derived is out of date. */
  revision = 0;

  /** Adds a flight, or replaces what was known of it. */
  put(flight: Flight): void {
    const key = flightKey(flight);
    const previous = this.byKey.get(key);
    if (previous && isUnchanged(previous, flight)) return;
    if (previous) for (const movements of this.listsOf(previous)) movements.delete(previous);
    for (const movements of this.listsOf(flight)) movements.add(flight);
    this.byKey.set(key, flight);
    this.revision++;
  }

  get everywhere(): TrafficByCarrier {
    return this.byCarrier;
  }

  at(airport: string): TrafficByCarrier {
    return this.byAirport.get(airport) ?? NO_TRAFFIC;
  }

  legsOf(tailNumber: string): Movements | undefined {
    return this.byTail.get(tailNumber);
  }

  private listsOf({ carrier, origin, destination, tailNumber }: Flight): Movements[] {
    const overall = getOrCreate(this.byCarrier, carrier, newTraffic);
    const at = (airport: string) =>
      getOrCreate(
        getOrCreate(this.byAirport, airport, () => new Map<string | null, Traffic>()),
        carrier,
        newTraffic,
      );
    const lists = [overall.departures, overall.arrivals, at(origin).departures, at(destination).arrivals];
    if (tailNumber) lists.push(getOrCreate(this.byTail, tailNumber, () => new Movements(DEPARTURES)));
    return lists;
  }
}

const newTraffic = () => new Traffic();

/** In all that the indexes and their readers use. */
function isUnchanged(a: Flight, b: Flight): boolean {
  return (
    a.scheduledArrival === b.scheduledArrival &&
    a.tailNumber === b.tailNumber &&
    a.departureDelayMinutes === b.departureDelayMinutes &&
    a.arrivalDelayMinutes === b.arrivalDelayMinutes
  );
}

import { getOrCreate } from '../../common/maps.js';
import { Vocabulary } from '../../common/vocabulary.js';
import { departedAt, type Flight, landedAt } from '../flight.js';
import { AirportTraffic, type Leg, Traffic } from './leg.js';
import { minuteOf } from './minute.js';
import { Movements } from './movements.js';

/** Stands in for an airport that has no flights in the index. It stays empty. */
const NO_TRAFFIC = new AirportTraffic('');

/** Flights overall, by airport and by aircraft. */
export class FlightIndex {
  readonly everywhere = new Traffic();
  readonly carriers = new Vocabulary<string | null>();
  readonly flightNumbers = new Vocabulary<string | null>();
  private readonly airports = new Map<string, AirportTraffic>();
  private readonly byTail = new Map<string, Movements<Leg>>();
  /** Rises with every change, so that readers can tell when what they cached is out of date. */
  revision = 0;

  /** Adds a flight, or replaces what was known of it. */
  put(flight: Flight): void {
    const { carrier, flightNumber, tailNumber } = flight;
    const [origin, destination] = [this.addAirport(flight.origin), this.addAirport(flight.destination)];
    const leg: Leg = {
      carrier,
      flightNumber,
      carrierCode: this.carriers.encode(carrier),
      numberCode: this.flightNumbers.encode(flightNumber),
      origin,
      destination,
      departure: minuteOf(flight.scheduledDeparture),
      arrival: minuteOf(flight.scheduledArrival),
      departed: minuteOf(departedAt(flight)),
      landed: minuteOf(landedAt(flight)),
      tailNumber,
      aircraft: undefined,
      presumedInbound: undefined,
      presumedAtSerial: undefined,
    };
    const sameMinute = origin.byDeparture.get(leg.departure);
    const previous = sameMinute?.find((other) => isSameFlight(other, leg));
    if (previous) return this.update(previous, leg);
    if (sameMinute) sameMinute.push(leg);
    else origin.byDeparture.set(leg.departure, [leg]);
    for (const movements of this.listsOf(leg)) movements.add(leg);
    this.addToAircraft(leg);
    this.revision++;
  }

  at(airport: string): AirportTraffic {
    return this.airports.get(airport) ?? NO_TRAFFIC;
  }

  departuresOf(tailNumber: string): Movements<Leg> | undefined {
    return this.byTail.get(tailNumber);
  }

  private update(leg: Leg, { arrival, departed, landed, tailNumber }: Leg): void {
    const isRescheduled = arrival !== leg.arrival;
    const isSwapped = tailNumber !== leg.tailNumber;
    if (!isRescheduled && !isSwapped && departed === leg.departed && landed === leg.landed) return;
    leg.aircraft?.delete(leg);
    Object.assign(leg, { arrival, departed, landed, tailNumber });
    for (const movements of this.listsOf(leg))
      movements.update(leg, isRescheduled && movements.kind === 'arrivals');
    this.addToAircraft(leg);
    this.revision++;
  }

  private addAirport(code: string): AirportTraffic {
    return getOrCreate(this.airports, code, () => new AirportTraffic(code));
  }

  private addToAircraft(leg: Leg): void {
    const { tailNumber } = leg;
    leg.aircraft = tailNumber
      ? getOrCreate(this.byTail, tailNumber, () => new Movements<Leg>('departures'))
      : undefined;
    leg.aircraft?.add(leg);
  }

  /** Every list that holds the leg, except its aircraft's, which changes when the aircraft is swapped. */
  private listsOf({ origin: { outbound, routes }, destination }: Leg): Movements[] {
    const { departures, arrivals } = this.everywhere;
    const { inbound } = destination;
    const route = getOrCreate(routes, destination, () => new Movements('arrivals'));
    return [
      departures,
      arrivals,
      outbound.departures,
      outbound.arrivals,
      inbound.departures,
      inbound.arrivals,
      route,
    ];
  }
}

/** Compares two legs that are already known to leave the same airport in the same minute. */
function isSameFlight(a: Leg, b: Leg): boolean {
  return a.numberCode === b.numberCode && a.carrierCode === b.carrierCode && a.destination === b.destination;
}

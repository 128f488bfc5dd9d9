import { departedAt, type Flight, landedAt } from '../flight.js';
import { nextSerial } from '../../common/serial.js';
import { type Leg, type Minute, minuteOf } from './leg.js';
import { Movements } from './movements.js';
import { getOrCreate } from '../../common/maps.js';
import { Vocabulary } from '../../common/vocabulary.js';

/** Both movements of some flights. */
class Traffic {
  readonly departures = new Movements('departures');
  readonly arrivals = new Movements('arrivals');
}

/** An airport's flights. */
export class Place {
  readonly serial = nextSerial();
  readonly outbound = new Traffic();
  readonly inbound = new Traffic();
  readonly byDeparture = new Map<Minute, Leg[]>();
  /** The arrivals of its outbound flights, by destination. */
  readonly routes = new Map<Place, Movements>();

  constructor(readonly code: string) {}
}

const NOWHERE = new Place('');

/** Flights overall, by airport and by aircraft. */
export class FlightIndex {
  readonly everywhere = new Traffic();
  readonly carriers = new Vocabulary<string | null>();
  readonly flightNumbers = new Vocabulary<string | null>();
  private readonly places = new Map<string, Place>();
  private readonly byTail = new Map<string, Movements>();
  /** Rises with every change, so that readers know when what they derived is out of date. */
  revision = 0;

  /** Adds a flight, or replaces what was known of it. */
  put(flight: Flight): void {
    const { carrier, flightNumber, tailNumber } = flight;
    const [origin, destination] = [this.addPlace(flight.origin), this.addPlace(flight.destination)];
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
      presumedAt: undefined,
    };
    const together = origin.byDeparture.get(leg.departure);
    const previous = together?.find((other) => isSameFlight(other, leg));
    if (previous) return this.update(previous, leg);
    if (together) together.push(leg);
    else origin.byDeparture.set(leg.departure, [leg]);
    for (const movements of this.listsOf(leg)) movements.add(leg);
    this.addToAircraft(leg);
    this.revision++;
  }

  at(airport: string): Place {
    return this.places.get(airport) ?? NOWHERE;
  }

  departuresOf(tailNumber: string): Movements | undefined {
    return this.byTail.get(tailNumber);
  }

  private update(leg: Leg, { arrival, departed, landed, tailNumber }: Leg): void {
    const isRescheduled = arrival !== leg.arrival;
    const isSwapped = tailNumber !== leg.tailNumber;
    if (!isRescheduled && !isSwapped && departed === leg.departed && landed === leg.landed) return;
    leg.aircraft?.delete(leg);
    Object.assign(leg, { arrival, departed, landed, tailNumber });
    for (const movements of this.listsOf(leg))
      movements.update(leg, isRescheduled && movements.way === 'arrivals');
    this.addToAircraft(leg);
    this.revision++;
  }

  private addPlace(code: string): Place {
    return getOrCreate(this.places, code, () => new Place(code));
  }

  private addToAircraft(leg: Leg): void {
    const { tailNumber } = leg;
    leg.aircraft = tailNumber
      ? getOrCreate(this.byTail, tailNumber, () => new Movements('departures'))
      : undefined;
    leg.aircraft?.add(leg);
  }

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

/** Of two legs that leave one airport in the same minute. */
function isSameFlight(a: Leg, b: Leg): boolean {
  return a.numberCode === b.numberCode && a.carrierCode === b.carrierCode && a.destination === b.destination;
}

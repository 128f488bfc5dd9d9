import { nextSerial } from '../../common/serial.js';
import type { Minute } from './minute.js';
import { Movements, type MovingLeg } from './movements.js';
import type { StoredFlight } from './stored-flight.js';

/** A state as the index holds it, linked to its flight and airports. A change replaces the leg. */
export interface Leg extends MovingLeg {
  readonly flight: StoredFlight<Leg>;
  readonly origin: AirportTraffic;
  readonly destination: AirportTraffic;
  /** A cached guess of the leg before this one. It holds while the day of departure has `presumedAtRevision`. */
  presumedInbound: Leg | undefined;
  presumedAtRevision: number | undefined;
}

/** One set of flights in two orders: by scheduled departure and by scheduled arrival. */
export class Traffic {
  readonly departures = new Movements<Leg>('departures');
  readonly arrivals = new Movements<Leg>('arrivals');
}

/** The flights from and to one airport. So `outbound.arrivals` are landings elsewhere of flights that left here. */
export class AirportTraffic {
  readonly serial = nextSerial();
  readonly outbound = new Traffic();
  readonly inbound = new Traffic();
  /** Outbound flights, under the departure in their id and under each one that they were ever scheduled for. */
  readonly byDeparture = new Map<Minute, StoredFlight<Leg>[]>();
  /** The arrivals of outbound flights, by destination. */
  readonly routes = new Map<AirportTraffic, Movements<Leg>>();

  constructor(readonly code: string) {}
}

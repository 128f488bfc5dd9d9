import { nextSerial } from '../../common/serial.js';
import type { Minute } from './minute.js';
import { type LegTimes, Movements } from './movements.js';

/** A flight as the index holds it, linked to its airports and its aircraft. */
export interface Leg extends LegTimes {
  readonly origin: AirportTraffic;
  readonly destination: AirportTraffic;
  tailNumber: string | null;
  /** All departures of that tail number. */
  aircraft: Movements<Leg> | undefined;
  /** A cached guess of the leg before this one. It holds while the origin's arrivals have `presumedAtSerial`. */
  presumedInbound: Leg | undefined;
  presumedAtSerial: number | undefined;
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
  /** Outbound flights by scheduled departure. */
  readonly byDeparture = new Map<Minute, Leg[]>();
  /** The arrivals of outbound flights, by destination. */
  readonly routes = new Map<AirportTraffic, Movements>();

  constructor(readonly code: string) {}
}

import { nextSerial } from '../../common/serial.js';
import type { Minute } from './minute.js';
import { Movements } from './movements.js';
import type { StoredFlight } from './stored-flight.js';

/** One set of flights in two orders: by scheduled departure and by scheduled arrival. */
export class Traffic {
  readonly departures = new Movements('departures');
  readonly arrivals = new Movements('arrivals');
}

/** The flights from and to one airport. So `outbound.arrivals` are landings elsewhere of flights that left here. */
export class AirportTraffic {
  readonly serial = nextSerial();
  readonly outbound = new Traffic();
  readonly inbound = new Traffic();
  /** Outbound flights, under the departure in their id and under each one that they were ever scheduled for. */
  readonly byDeparture = new Map<Minute, StoredFlight[]>();
  /** The arrivals of outbound flights, by destination. */
  readonly routes = new Map<AirportTraffic, Movements>();

  constructor(readonly code: string) {}
}

import { getOrCreate } from '../../common/maps.js';
import { UNSEEN_CODE, Vocabulary } from '../../common/vocabulary.js';
import type { FlightName, FlightRecord } from '../flight.js';
import { standardCarrier, standardFlightNumber } from '../flights/carriers.js';
import { type FlightKey, keyOfId } from '../flights/identity.js';
import type { FlightNews } from '../flights/news.js';
import { DAY_MINUTES, type Instant, type Period } from '../instant.js';
import type { LegState } from './leg-state.js';
import { isSameState } from './leg-states.js';
import { AirportTraffic, type Leg, Traffic } from './leg.js';
import { type Minute, minuteOf } from './minute.js';
import { FIELD, Movements, ROW_LENGTH } from './movements.js';
import { StoredFlight } from './stored-flight.js';

/** What is cached for some minute may depend on the movements scheduled from a day before it to this long after. */
export const LOOK_AHEAD_MINUTES = 180;

/** Stands in for an airport that has no flights in the index. It stays empty. */
const NO_TRAFFIC = new AirportTraffic('');

type Designator = Pick<FlightName, 'carrier' | 'flightNumber'>;

const dayOf = (minute: Minute) => Math.floor(minute / DAY_MINUTES);

const numberOf = ({ carrier, flightNumber }: Designator) =>
  flightNumber === null ? null : standardFlightNumber(flightNumber, carrier);

/** Flights overall, by airport and by aircraft, each as it was known at any time. */
export class FlightIndex {
  readonly everywhere = new Traffic();
  /** Both hold standard spellings only. */
  readonly carriers = new Vocabulary<string | null>();
  readonly flightNumbers = new Vocabulary<string | null>();
  /** These turn true with the first such flight, so that plain history pays for neither. */
  hasNews = false;
  hasEstimates = false;
  private readonly airports = new Map<string, AirportTraffic>();
  private readonly byTail = new Map<string, Movements<Leg>>();
  private readonly revisionByDay = new Map<number, number>();

  /** Adds a row without news, or replaces what was known of its flight. The row is kept, so leave it unchanged. */
  put(record: FlightRecord, readAt: Instant = Infinity): void {
    const flight = this.findOrAdd(record.id === undefined ? record : requireKey(record.id));
    this.setStates(flight, flight.setRow(record, readAt));
  }

  /** Adds a flight with all its news, in the order of receipt, or replaces what was known of it. */
  putNews(id: string, news: readonly FlightNews[]): void {
    const flight = this.findOrAdd(requireKey(id));
    this.hasNews = true;
    this.setStates(flight, flight.setNews(news));
  }

  remove(id: string): void {
    const flight = this.byId(id);
    if (!flight) return;
    this.setStates(flight, []);
    this.unlist(flight, minuteOf(flight.key.scheduledDeparture));
  }

  byId(id: string): StoredFlight<Leg> | undefined {
    const key = keyOfId(id);
    return key && this.listedAt(key).find((flight) => isSameKey(flight.key, key));
  }

  /** The flights that were ever scheduled to depart in the period. */
  idsScheduledIn({ from, to }: Period, origins?: readonly string[]): string[] {
    const lists = origins?.map((code) => this.at(code).outbound) ?? [this.everywhere];
    const legs = lists.flatMap(({ departures }) =>
      departures.scheduledBetween(minuteOf(from) - 1, minuteOf(to) - 1),
    );
    return flightsOf(legs).map(({ id }) => id);
  }

  /** The flights of that name, in any spelling, that were ever scheduled to depart in the period. Earliest first. */
  find(
    name: Designator & { origin?: string; destination?: string },
    { from, to }: Period,
  ): StoredFlight<Leg>[] {
    const [carrier, number] = [this.carrierCodeOf(name), this.numberCodeOf(name)];
    if (carrier === UNSEEN_CODE || number === UNSEEN_CODE) return [];
    const { departures } = name.origin === undefined ? this.everywhere : this.at(name.origin).outbound;
    const { rows } = departures;
    const end = departures.offsetAfter(minuteOf(to) - 1);
    const legs: Leg[] = [];
    for (let at = departures.offsetAfter(minuteOf(from) - 1); at < end; at += ROW_LENGTH) {
      if (rows[at + FIELD.flightNumber] !== number || rows[at + FIELD.carrier] !== carrier) continue;
      const leg = departures.legAt(at);
      if (!leg.isRemoved && leg.destination.code === (name.destination ?? leg.destination.code))
        legs.push(leg);
    }
    return flightsOf(legs);
  }

  /**
   * The one flight that is or was scheduled so, in any spelling. Of several, a present schedule goes before a former
   * one, and then the same spelling before another.
   */
  matching(key: FlightKey): StoredFlight<Leg> | undefined {
    const [carrier, number] = [this.carrierCodeOf(key), this.numberCodeOf(key)];
    const departure = minuteOf(key.scheduledDeparture);
    const fits = (leg: Leg) =>
      leg.departure === departure &&
      leg.carrierCode === carrier &&
      leg.numberCode === number &&
      leg.destination.code === key.destination;
    const found = this.listedAt(key).filter(({ legs }) => legs.some(fits));
    if (found.length < 2) return found[0];
    const rank = (flight: StoredFlight<Leg>) =>
      2 * Number(fits(flight.legs.at(-1)!)) + Number(isSameName(flight.key, key));
    const [best, second] = found.sort((a, b) => rank(b) - rank(a));
    return rank(best!) > rank(second!) ? best : undefined;
  }

  at(airport: string): AirportTraffic {
    return this.airports.get(airport) ?? NO_TRAFFIC;
  }

  departuresOf(tailNumber: string): Movements<Leg> | undefined {
    return this.byTail.get(tailNumber);
  }

  carrierCodeOf({ carrier }: Designator): number {
    return this.carriers.codeOf(standardCarrier(carrier));
  }

  numberCodeOf(name: Designator): number {
    return this.flightNumbers.codeOf(numberOf(name));
  }

  /** Rises with every change that bears on that minute's day, so that readers can tell what is out of date. */
  revisionAt(minute: Minute): number {
    return this.revisionByDay.get(dayOf(minute)) ?? 0;
  }

  private listedAt({ origin, scheduledDeparture }: FlightKey): readonly StoredFlight<Leg>[] {
    return this.at(origin).byDeparture.get(minuteOf(scheduledDeparture)) ?? [];
  }

  private findOrAdd(key: FlightKey): StoredFlight<Leg> {
    const known = this.listedAt(key).find((flight) => isSameKey(flight.key, key));
    if (known) return known;
    const flight = new StoredFlight<Leg>(key);
    this.list(flight, minuteOf(key.scheduledDeparture));
    return flight;
  }

  private list(flight: StoredFlight<Leg>, departure: Minute): void {
    const { byDeparture } = this.addAirport(flight.key.origin);
    const listed = byDeparture.get(departure);
    if (!listed) byDeparture.set(departure, [flight]);
    else if (!listed.includes(flight)) listed.push(flight);
  }

  private unlist(flight: StoredFlight<Leg>, departure: Minute): void {
    const { byDeparture } = this.at(flight.key.origin);
    const others = byDeparture.get(departure)?.filter((other) => other !== flight);
    if (others?.length) byDeparture.set(departure, others);
    else byDeparture.delete(departure);
  }

  /** Replaces only the legs that differ. */
  private setStates(flight: StoredFlight<Leg>, states: LegState[] | undefined): void {
    if (!states) return;
    const before = flight.legs;
    const named = minuteOf(flight.key.scheduledDeparture);
    flight.legs = states.map(
      (state) => before.find((leg) => isSameState(leg, state)) ?? this.addLeg(flight, state),
    );
    for (const leg of before) {
      if (flight.legs.includes(leg)) continue;
      leg.isRemoved = true;
      for (const movements of this.listsOf(leg)) movements?.remove(leg);
      this.noteChange(leg);
      if (leg.departure !== named) this.unlist(flight, leg.departure);
    }
    for (const { departure } of flight.legs) if (departure !== named) this.list(flight, departure);
  }

  private addLeg(flight: StoredFlight<Leg>, state: LegState): Leg {
    const { key } = flight;
    // Spreading the state would make a leg several times slower to create and to read.
    const leg: Leg = {
      flight,
      carrierCode: this.carriers.encode(standardCarrier(key.carrier)),
      numberCode: this.flightNumbers.encode(numberOf(key)),
      origin: this.addAirport(key.origin),
      destination: this.addAirport(key.destination),
      valid: state.valid,
      departure: state.departure,
      arrival: state.arrival,
      departed: state.departed,
      landed: state.landed,
      arrived: state.arrived,
      tailNumber: state.tailNumber,
      tailKnownAt: state.tailKnownAt,
      cancelledAt: state.cancelledAt,
      divertedAt: state.divertedAt,
      departureEstimate: state.departureEstimate,
      arrivalEstimate: state.arrivalEstimate,
      isRemoved: false,
      presumedInbound: undefined,
      presumedAtRevision: undefined,
    };
    if (leg.departureEstimate ?? leg.arrivalEstimate) this.hasEstimates = true;
    for (const movements of this.listsOf(leg)) movements?.add(leg);
    this.noteChange(leg);
    return leg;
  }

  private noteChange({ departure, arrival }: Leg): void {
    const last = dayOf(Math.max(departure, arrival)) + 1;
    for (let day = dayOf(Math.min(departure, arrival) - LOOK_AHEAD_MINUTES); day <= last; day++)
      this.revisionByDay.set(day, (this.revisionByDay.get(day) ?? 0) + 1);
  }

  private addAirport(code: string): AirportTraffic {
    return getOrCreate(this.airports, code, () => new AirportTraffic(code));
  }

  private listsOf({
    origin: { outbound, routes },
    destination,
    tailNumber,
  }: Leg): (Movements<Leg> | undefined)[] {
    const { departures, arrivals } = this.everywhere;
    const { inbound } = destination;
    return [
      departures,
      arrivals,
      outbound.departures,
      outbound.arrivals,
      inbound.departures,
      inbound.arrivals,
      getOrCreate(routes, destination, () => new Movements<Leg>('arrivals')),
      tailNumber ? getOrCreate(this.byTail, tailNumber, () => new Movements<Leg>('departures')) : undefined,
    ];
  }
}

function requireKey(id: string): FlightKey {
  const key = keyOfId(id);
  if (!key) throw new Error(`${id} is not the id of a flight`);
  return key;
}

const flightsOf = (legs: Leg[]) => [...new Set(legs.map(({ flight }) => flight))];

/** Compares two flights that are already known to leave the same airport. */
function isSameName(a: FlightName, b: FlightName): boolean {
  return a.flightNumber === b.flightNumber && a.carrier === b.carrier && a.destination === b.destination;
}

function isSameKey(a: FlightKey, b: FlightKey): boolean {
  return isSameName(a, b) && a.scheduledDeparture === b.scheduledDeparture;
}

import { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import type { Airport } from '../../aviation/airports/airport.js';
import type { End } from '../../aviation/features/query.js';
import type { FlightName } from '../../aviation/flight.js';
import { standardCarrier, standardFlightNumber } from '../../aviation/flights/carriers.js';
import {
  designatorOf,
  type FlightKey,
  isDate,
  keyOfId,
  localDateOf,
} from '../../aviation/flights/identity.js';
import type { FlightFacts } from '../../aviation/flights/news.js';
import { HOUR, type Instant, MINUTE } from '../../aviation/instant.js';
import { parseDateTime } from '../../aviation/time/date-time.js';
import { roughDurationMinutes } from '../flight-values.js';
import { type IncomingItem, ItemError } from '../news/incoming-news.js';
import { refuseWrongItem } from '../news/plausibility.js';
import { FlightUpdate } from './flight-update.dto.js';

type TimeField = keyof Pick<
  FlightUpdate,
  'knownAt' | 'scheduledDeparture' | 'estimatedDeparture' | 'actualDeparture' | (typeof ARRIVALS)[number]
>;

const ARRIVALS = ['scheduledArrival', 'estimatedArrival', 'actualArrival'] as const;
const HAS_OFFSET = /:\d\d(?:\.\d+)? ?(?:Z|[+-]\d\d(?::?\d\d)?)$/i;

/** Turns one flight of a request into an item of news. It throws an `ItemError` for the first field that is wrong. */
export class UpdateReader {
  /** Each continues a sentence that starts with the item's place in the request. */
  readonly warnings: string[] = [];

  constructor(
    private readonly update: FlightUpdate,
    private readonly directory: AirportDirectory,
    private readonly now: Instant,
  ) {}

  read(): IncomingItem {
    const { update } = this;
    const namedBy = update.id != null ? 'id' : update.date != null ? 'date' : 'schedule';
    const key = update.id == null ? undefined : keyOfId(update.id);
    if (namedBy === 'id' && !key) throw new ItemError('id', 'names no stored flight');
    const origin = this.airport('origin', key)!;
    const destination = this.airport('destination', key);
    if (origin.code === destination?.code) throw new ItemError('destination', 'must differ from the origin');
    const { carrier, flightNumber } = this.designator(key);

    const knownAt = this.knownAt(origin);
    const departure = this.departureFacts(origin, namedBy !== 'schedule' || knownAt !== null);
    const firstDeparture = key?.scheduledDeparture ?? departure.scheduledDeparture!;
    const date = namedBy === 'date' ? this.date() : localDateOf(firstDeparture, origin.timeZone);
    const item: IncomingItem = {
      carrier,
      flightNumber,
      origin: origin.code,
      destination: destination?.code ?? null,
      date,
      namedBy,
      knownAt,
      facts: departure,
      flightId: update.id ?? undefined,
    };

    const factsFor = (airport: Airport | undefined) => this.withArrivalFacts(departure, origin, airport);
    if (!destination && ARRIVALS.some((field) => !HAS_OFFSET.test(update[field]?.trim() ?? ':00Z')))
      return { ...item, factsFor: (code) => factsFor(this.directory.find(code)) };
    item.facts = factsFor(destination);
    refuseWrongItem(item, this.now);
    return item;
  }

  private designator(key: FlightKey | undefined): Pick<FlightName, 'carrier' | 'flightNumber'> {
    const { update } = this;
    const carrier =
      update.carrier == null ? standardCarrier(key!.carrier) : this.directory.carrier(update.carrier);
    const number = update.flightNumber ?? key?.flightNumber;
    const name = { carrier, flightNumber: number ? standardFlightNumber(number, carrier) : null };
    if (key && designatorOf({ ...key, ...name }) !== designatorOf(key))
      throw new ItemError('id', 'is that of a flight with another carrier or number');
    if (!key && update.date != null && name.flightNumber === null)
      throw new ItemError('flightNumber', 'is needed beside date. Name a flight without a number by its id');
    return name;
  }

  private airport(field: End, key: FlightKey | undefined): Airport | undefined {
    const text = this.update[field] ?? key?.[field];
    if (text === undefined) return undefined;
    const airport = this.directory.find(text);
    if (!airport) throw new ItemError(field, `"${text}" is not a known airport`);
    if (key && airport.code !== this.directory.find(key[field])?.code)
      throw new ItemError(field, `contradicts id, whose flight has the ${field} ${key[field]}`);
    return airport;
  }

  private date(): string {
    const text = this.update.date!;
    if (isDate(text)) return text;
    throw new ItemError('date', 'must be a day such as 2013-12-05');
  }

  private knownAt(origin: Airport): Instant | null {
    if (this.update.knownAt == null) return null;
    const parsed = this.parse('knownAt', origin);
    // Of a time that the clocks showed twice, the later one cannot reveal anything too early.
    return parsed.ambiguous
      ? this.settle('knownAt', parsed.instant, parsed.instant + HOUR <= this.now)
      : parsed.instant;
  }

  /** All facts but the arrival times. Feeds written for version 0.1 may send `false` as a default, which says nothing. */
  private departureFacts(origin: Airport, takesBack: boolean): FlightFacts {
    const { update } = this;
    const scheduledDeparture = this.time('scheduledDeparture', origin);
    const earliest = (scheduledDeparture ?? -Infinity) - HOUR / 2;
    const flag = (value: boolean | null | undefined) => (value || takesBack ? value : undefined);
    return withoutUnsaid({
      scheduledDeparture,
      scheduledDurationMinutes: update.scheduledDurationMinutes,
      tailNumber: update.tailNumber?.toUpperCase(),
      distanceMiles: update.distanceMiles,
      estimatedDeparture: this.time('estimatedDeparture', origin, earliest),
      actualDeparture: this.time('actualDeparture', origin, earliest),
      departureDelayMinutes: update.departureDelayMinutes,
      arrivalDelayMinutes: update.arrivalDelayMinutes,
      cancelled: flag(update.cancelled),
      diverted: flag(update.diverted),
      weatherDelayMinutes: update.weatherDelayMinutes,
      nasDelayMinutes: update.nasDelayMinutes,
      carrierDelayMinutes: update.carrierDelayMinutes,
      securityDelayMinutes: update.securityDelayMinutes,
      lateAircraftDelayMinutes: update.lateAircraftDelayMinutes,
    });
  }

  private withArrivalFacts(
    facts: FlightFacts,
    origin: Airport,
    destination: Airport | undefined,
  ): FlightFacts {
    const { scheduledDeparture: departure = -Infinity, scheduledDurationMinutes: stated } = facts;
    const scheduledArrival = this.time('scheduledArrival', destination, departure + (stated ?? 1) * MINUTE);
    const isEstimated = destination && departure > -Infinity && (scheduledArrival ?? stated) === undefined;
    const usual = isEstimated
      ? roughDurationMinutes(origin, destination, facts.distanceMiles ?? null)
      : undefined;
    const lateness =
      (facts.actualDeparture ?? departure) - departure || (facts.departureDelayMinutes ?? 0) * MINUTE;
    const earliest = (scheduledArrival ?? departure + (stated ?? usual ?? 0) * MINUTE) + lateness - HOUR / 2;
    return withoutUnsaid({
      scheduledArrival,
      usualDurationMinutes: usual,
      estimatedArrival: this.time('estimatedArrival', destination, earliest),
      actualArrival: this.time('actualArrival', destination, earliest),
      ...facts,
    });
  }

  /** To the minute. A time that the clocks showed twice is the first, unless that is before `earliest`. */
  private time(field: TimeField, airport: Airport | undefined, earliest = -Infinity): Instant | undefined {
    if (this.update[field] == null) return undefined;
    const { instant: exact, ambiguous } = this.parse(field, airport);
    const instant = Math.floor(exact / MINUTE) * MINUTE;
    return ambiguous ? this.settle(field, instant, instant < earliest) : instant;
  }

  private parse(field: TimeField, airport: Airport | undefined) {
    const parsed = parseDateTime(this.update[field]!.trim(), airport?.timeZone ?? 'UTC');
    if ('problem' in parsed) throw new ItemError(field, parsed.problem);
    return parsed;
  }

  private settle(field: TimeField, first: Instant, takesSecond: boolean): Instant {
    const which = takesSecond ? 'second' : 'first';
    this.warnings.push(
      `.${field} occurs twice as daylight saving ends. The ${which} was taken; an offset settles it.`,
    );
    return takesSecond ? first + HOUR : first;
  }
}

function withoutUnsaid(facts: { [Name in keyof FlightFacts]: FlightFacts[Name] | null }): FlightFacts {
  const said: Record<string, unknown> = {};
  for (const name of Object.keys(facts) as (keyof FlightFacts)[])
    if (facts[name] != null) said[name] = facts[name];
  return said;
}

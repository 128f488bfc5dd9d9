import { UNSEEN_CODE } from '../../common/vocabulary.js';
import type { Instant } from '../instant.js';
import type { FlightIndex } from '../timeline/flight-index.js';
import { isValidAt } from '../timeline/leg-state.js';
import type { Leg } from '../timeline/leg.js';
import { minuteOf } from '../timeline/minute.js';
import type { FeatureQuery } from './query.js';

/** The queried flight's departure in the index's codes and minutes. The flight itself need not be in the index. */
export type OwnDeparture = Pick<Leg, 'carrierCode' | 'numberCode' | 'origin' | 'departure'>;

export function departureOf(query: FeatureQuery, flights: FlightIndex): OwnDeparture {
  return {
    carrierCode: flights.carrierCodeOf(query),
    numberCode: query.flightNumber === null ? UNSEEN_CODE : flights.numberCodeOf(query),
    origin: flights.at(query.origin.code),
    departure: minuteOf(query.scheduledDeparture),
  };
}

/**
 * The state at `asOf` of the stored flight that matches the query, by its schedule then or an earlier one. Undefined
 * if none or several do.
 */
export function storedLegOf(query: FeatureQuery, own: OwnDeparture, asOf: Instant): Leg | undefined {
  const fits = (leg: Leg) =>
    leg.carrierCode === own.carrierCode &&
    (query.flightNumber === null || leg.numberCode === own.numberCode) &&
    leg.departure === own.departure &&
    leg.destination.code === query.destination.code &&
    leg.valid.from <= asOf;
  let found: Leg | undefined;
  for (const { legs } of own.origin.byDeparture.get(own.departure) ?? []) {
    if (!legs.some(fits)) continue;
    if (found) return undefined;
    found = legs.find((leg) => isValidAt(leg, asOf));
  }
  return found;
}

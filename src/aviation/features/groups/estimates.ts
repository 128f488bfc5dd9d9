import { getOrCreate } from '../../../common/maps.js';
import { MINUTE } from '../../instant.js';
import { LOOK_AHEAD_MINUTES } from '../../timeline/flight-index.js';
import { type Estimate, estimateKnownBy, isKnownBy, isValidAt } from '../../timeline/leg-state.js';
import type { Leg } from '../../timeline/leg.js';
import type { Movements } from '../../timeline/movements.js';
import type { Timeline } from '../../timeline/timeline.js';
import type { FeatureContext } from '../context.js';
import { type Factor, type FeatureColumn, type FeatureSet, numeric } from '../feature.js';
import type { FeedSnapshot } from '../feed-state.js';
import { LATE_MINUTES, RECENT_MINUTES } from '../lateness.js';
import { departureOf, storedLegOf } from '../own-flight.js';
import type { FeatureQuery } from '../query.js';
import { type Sight, sightOf } from '../sight.js';
import { duration, lateBy, percent } from '../wording.js';

interface OwnEstimates {
  query: FeatureQuery;
  departure: Estimate | undefined;
  arrival: Estimate | undefined;
}

function estimatesOf(query: FeatureQuery, leg: Leg | undefined, sight: Sight): OwnEstimates | undefined {
  const departure = estimateKnownBy(leg?.departureEstimate, sight.newsUntil);
  const arrival = estimateKnownBy(leg?.arrivalEstimate, sight.newsUntil);
  return (departure ?? arrival) && { query, departure, arrival };
}

const minutesAfter = (start: number, estimate: Estimate | undefined) =>
  estimate ? estimate.time - Math.floor(start / MINUTE) : null;

const own = (name: string, read: (of: OwnEstimates) => number | null, describe: FeatureColumn['describe']) =>
  numeric(name, 'airlineEstimate', read, describe);

const ownEstimates: FeatureSet<OwnEstimates> = {
  gather: (context) =>
    context.timeline.flights.hasEstimates
      ? estimatesOf(context.query, context.storedLeg, context.sight)
      : undefined,
  features: [
    own(
      'estimateDepartureSlipMinutes',
      ({ query, departure }) => minutesAfter(query.scheduledDeparture, departure),
      (minutes) => `The airline expects the flight to leave ${lateBy(minutes)}`,
    ),
    own(
      'estimateArrivalSlipMinutes',
      ({ query, arrival }) => minutesAfter(query.scheduledArrival, arrival),
      (minutes) => `The airline expects the flight to arrive ${lateBy(minutes)}`,
    ),
    own(
      'estimateLeftMinutes',
      ({ query, departure }) => minutesAfter(query.asOf, departure),
      (minutes) =>
        `The airline's estimated departure is ${duration(minutes)} ${minutes < 0 ? 'past' : 'away'}`,
    ),
    own(
      'estimateAgeMinutes',
      ({ query, departure, arrival }) =>
        Math.floor(
          (query.asOf - Math.max(departure?.knownAt ?? -Infinity, arrival?.knownAt ?? -Infinity)) / MINUTE,
        ),
      (minutes) => `The airline last changed its estimate ${duration(minutes)} ago`,
    ),
  ],
};

/** Whether the airline had given an estimate for the queried flight, and none of a model's `columns` reads it. */
export function hasUnusedEstimate(
  query: FeatureQuery,
  { flights }: Timeline,
  columns: readonly Pick<FeatureColumn, 'name'>[],
): boolean {
  if (!flights.hasEstimates) return false;
  const sight = sightOf(query);
  const known = estimatesOf(query, storedLegOf(query, departureOf(query, flights), sight.statesAt), sight);
  if (!known) return false;
  return !ownEstimates.features.some(
    (feature) => feature.read(known) !== null && columns.some(({ name }) => name === feature.name),
  );
}

/** Of the departures that are due around now and have neither left nor been cancelled. */
class SlipCounts {
  waiting = 0;
  estimated = 0;
  slipping = 0;
}

interface Slips {
  all: SlipCounts;
  byCarrier: Map<number, SlipCounts>;
}

function countSlips(departures: Movements, { now, knownUntil }: FeedSnapshot): Slips {
  const slips: Slips = { all: new SlipCounts(), byCarrier: new Map() };
  const asOf = knownUntil * MINUTE;
  for (const leg of departures.scheduledBetween(now - RECENT_MINUTES, now + LOOK_AHEAD_MINUTES)) {
    const isGone = Math.min(leg.departed, leg.arrived) <= knownUntil || isKnownBy(leg.cancelledAt, asOf);
    if (isGone || !isValidAt(leg, asOf)) continue;
    const estimate = estimateKnownBy(leg.departureEstimate, asOf);
    for (const counts of [slips.all, getOrCreate(slips.byCarrier, leg.carrierCode, () => new SlipCounts())]) {
      counts.waiting++;
      if (estimate) counts.estimated++;
      if (estimate && estimate.time - leg.departure >= LATE_MINUTES) counts.slipping++;
    }
  }
  return slips;
}

const slipsBySnapshot = new WeakMap<FeedSnapshot, Map<Movements, Slips>>();

interface SlipFacts {
  origin: SlipCounts;
  carrierAtOrigin: SlipCounts | undefined;
  carrier: SlipCounts | undefined;
}

function gatherSlips(context: FeatureContext): SlipFacts | undefined {
  const { flights } = context.timeline;
  if (!flights.hasEstimates || context.query.availability.feedLagMinutes === Infinity) return undefined;
  const { snapshot } = context.feed;
  const cached = getOrCreate(slipsBySnapshot, snapshot, () => new Map<Movements, Slips>());
  const slipsOf = (departures: Movements) =>
    getOrCreate(cached, departures, () => countSlips(departures, snapshot));
  const { origin, carrierCode } = context.own;
  const { all, byCarrier } = slipsOf(origin.outbound.departures);
  return {
    origin: all,
    carrierAtOrigin: byCarrier.get(carrierCode),
    carrier: slipsOf(flights.everywhere.departures).byCarrier.get(carrierCode),
  };
}

/** Some boards give an estimate only for a late flight, so the share is of all that wait. */
function slipFeatures(scope: keyof SlipFacts, factor: Factor, flights: (query: FeatureQuery) => string) {
  const feature = (name: string, read: (counts: SlipCounts) => number, format: (value: number) => string) =>
    numeric<SlipFacts>(
      scope + name,
      factor,
      ({ [scope]: counts }) => (counts?.estimated ? read(counts) : null),
      (value, query) => `Coming ${flights(query)} that are expected to leave late: ${format(value)}`,
    );
  return [
    feature('SlippingFlights', ({ slipping }) => slipping, String),
    feature('SlippingShare', ({ slipping, waiting }) => slipping / waiting, percent),
  ];
}

const ofCarrier = ({ carrier }: FeatureQuery) => `departures of ${carrier ?? 'the carrier'}`;

const slips: FeatureSet<SlipFacts> = {
  gather: gatherSlips,
  features: [
    ...slipFeatures('origin', 'originDelays', ({ origin }) => `departures at ${origin.code}`),
    ...slipFeatures(
      'carrierAtOrigin',
      'originDelays',
      (query) => `${ofCarrier(query)} at ${query.origin.code}`,
    ),
    ...slipFeatures('carrier', 'networkDelays', ofCarrier),
  ],
};

/** Part of the `network` group, since they come from the flight feed. */
export const estimateFeatures: FeatureSet[] = [ownEstimates, slips];

import type { Way } from '../../timeline/flight-index.js';
import { type Factor, type FeatureSet, numeric, type Situation } from '../feature.js';
import {
  DUE_MINUTES,
  type Lateness,
  type NetworkState,
  networkStateOf,
  RECENT_MINUTES,
} from '../network-state.js';
import { type End, type FlightQuery } from '../query.js';
import { duration, percent, sentence } from '../wording.js';
import { presumedInboundFeatures } from './aircraft.js';

interface Scope {
  name: string;
  factor: Factor;
  end?: End;
  ownCarrier: boolean;
}

const SCOPES: Scope[] = [
  { name: 'origin', factor: 'originDelays', end: 'origin', ownCarrier: false },
  { name: 'destination', factor: 'destinationDelays', end: 'destination', ownCarrier: false },
  { name: 'carrierAtOrigin', factor: 'originDelays', end: 'origin', ownCarrier: true },
  { name: 'carrierAtDestination', factor: 'destinationDelays', end: 'destination', ownCarrier: true },
  { name: 'carrier', factor: 'networkDelays', ownCarrier: true },
  { name: 'overall', factor: 'networkDelays', ownCarrier: false },
];

const MEASURES: Record<keyof Lateness, (value: number, flights: string) => string> = {
  lateShare: (share, flights) =>
    `about ${percent(share)} of ${flights} were late in the last ${duration(RECENT_MINUTES)}`,
  meanDelayMinutes: (minutes, flights) =>
    `${flights} averaged about ${duration(minutes)} late in the last ${duration(RECENT_MINUTES)}`,
  missedShare: (share, flights) =>
    `about ${percent(share)} of ${flights} due in the last ${duration(DUE_MINUTES)} ran late`,
  waitingShare: (share, flights) => `about ${percent(share)} of recent ${flights} are overdue`,
};

function gatherLateness(situation: Situation, { end, ownCarrier }: Scope, way: Way): Lateness | undefined {
  const { query, timeline } = situation;
  if (query.availability.feedLagMinutes === Infinity) return undefined;
  const traffic = end ? timeline.flights.at(query[end].code) : timeline.flights.everywhere;
  const network = networkStateOf(situation);
  return ownCarrier ? network.ofCarrier(traffic, query.carrier, way) : network.ofAllCarriers(traffic, way);
}

function latenessFeatures(scope: Scope, way: Way): FeatureSet<Lateness> {
  const flights = (query: FlightQuery) =>
    [scope.ownCarrier && query.carrier, way, scope.end && `at ${query[scope.end].code}`]
      .filter(Boolean)
      .join(' ');
  const features = (Object.keys(MEASURES) as (keyof Lateness)[]).map((measure) =>
    numeric<Lateness>(
      scope.name + sentence(way) + sentence(measure),
      scope.factor,
      (lateness) => lateness[measure],
      (value, query) => sentence(MEASURES[measure](value, flights(query))),
    ),
  );
  return { gather: (situation) => gatherLateness(situation, scope, way), features };
}

const silence: FeatureSet<NetworkState> = {
  gather: (situation) =>
    situation.query.availability.feedLagMinutes === Infinity ? undefined : networkStateOf(situation),
  features: [
    numeric(
      'feedSilenceMinutes',
      'networkDelays',
      (network) => network.silenceMinutes,
      (minutes) => `The last known flight movement was ${duration(minutes)} ago`,
    ),
  ],
};

export function networkFeatures(): FeatureSet[] {
  const lateness = SCOPES.flatMap((scope) => [
    latenessFeatures(scope, 'departures'),
    latenessFeatures(scope, 'arrivals'),
  ]);
  return [...lateness, silence, presumedInboundFeatures];
}

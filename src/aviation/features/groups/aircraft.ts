import type { Flight } from '../../flight.js';
import { HOUR, MINUTE } from '../../instant.js';
import { legsOfAircraft, possibleInbounds, presumedLegs } from '../earlier-legs.js';
import { type Feature, type FeatureSet, numeric, type Situation } from '../feature.js';
import { feedStateOf } from '../feed-state.js';
import { type InboundProgress, inboundProgress } from '../inbound-progress.js';
import { type NetworkState, networkStateOf } from '../network-state.js';
import type { FlightQuery } from '../query.js';
import { duration, percent } from '../wording.js';

interface InboundFacts extends Pick<Situation, 'query' | 'timeline'> {
  network: NetworkState;
  legs: Flight[];
  inbound: Flight;
  progress: InboundProgress;
}

function gatherInbound(situation: Situation, findLegs: () => Flight[]): InboundFacts | undefined {
  const { query, timeline } = situation;
  const legs = query.availability.schedules ? findLegs() : [];
  const inbound = legs.at(-1);
  if (!inbound) return undefined;
  const progress = inboundProgress(legs, query.scheduledDeparture, feedStateOf(situation));
  return { query, timeline, network: networkStateOf(situation), legs, inbound, progress };
}

const STAGES = ['has not left yet', 'is in the air', 'has landed'];

function feature(
  name: string,
  read: (facts: InboundFacts) => number | null,
  describe: (value: number, query: FlightQuery) => string,
) {
  return numeric(name, 'inboundAircraft', read, describe);
}

function inboundFeatures(prefix: string, aircraft: string): Feature<InboundFacts>[] {
  return [
    feature(
      `${prefix}TurnaroundMinutes`,
      ({ query, inbound }) => (query.scheduledDeparture - inbound.scheduledArrival) / MINUTE,
      (minutes) =>
        `${aircraft} is scheduled in ${duration(minutes)} ${minutes < 0 ? 'after' : 'before'} this departure`,
    ),
    feature(
      `${prefix}Stage`,
      ({ progress }) => progress.stage,
      (stage) => `${aircraft} ${STAGES[stage]}`,
    ),
    feature(
      `${prefix}LegsToGo`,
      ({ progress }) => progress.legsToGo,
      (legs) => `${aircraft} has ${legs} more leg${legs === 1 ? '' : 's'} to complete first`,
    ),
    feature(
      `${prefix}KnownDelayMinutes`,
      ({ progress }) => progress.knownDelayMinutes,
      (minutes) =>
        `${aircraft} was last known to be ${minutes > 0 ? `${duration(minutes)} late` : 'on time'}`,
    ),
    feature(
      `${prefix}OverdueMinutes`,
      ({ progress }) => progress.overdueMinutes,
      (minutes) => `${aircraft} is ${minutes > 0 ? `${duration(minutes)} overdue` : 'not overdue'}`,
    ),
    feature(
      `${prefix}ProjectedDelayMinutes`,
      ({ progress }) => progress.projectedDelayMinutes,
      (minutes) =>
        `${aircraft} is set to be ready ${duration(minutes)} ${minutes > 0 ? 'after' : 'before'} the departure time`,
    ),
    feature(
      `${prefix}SlackMinutes`,
      ({ progress }) => progress.slackMinutes,
      (minutes) =>
        `${aircraft} has ${minutes > 0 ? duration(minutes) : 'no time'} to spare in its remaining turnarounds`,
    ),
    feature(
      `${prefix}DurationMinutes`,
      ({ inbound }) => (inbound.scheduledArrival - inbound.scheduledDeparture) / MINUTE,
      (minutes) => `${aircraft} comes from a flight of ${duration(minutes)}`,
    ),
    ...(['departures', 'arrivals'] as const).map((way) =>
      feature(
        `${prefix}Origin${way === 'departures' ? 'Departures' : 'Arrivals'}MissedShare`,
        ({ network, timeline, inbound }) =>
          network.ofAllCarriers(timeline.flights.at(inbound.origin), way).missedShare,
        (share) => `${aircraft} comes from an airport where about ${percent(share)} of ${way} run late`,
      ),
    ),
  ];
}

const departureOf = ({ carrier, flightNumber, origin, scheduledDeparture }: FlightQuery) => ({
  carrier,
  flightNumber,
  origin: origin.code,
  scheduledDeparture,
});

/** Part of the `network` group, since it needs no tail numbers. */
export const presumedInboundFeatures: FeatureSet<InboundFacts> = {
  gather: (situation) =>
    gatherInbound(situation, () => presumedLegs(departureOf(situation.query), situation.timeline.flights)),
  features: [
    ...inboundFeatures('presumedInbound', 'The likely inbound aircraft'),
    feature(
      'presumedInboundSameNumber',
      ({ query, inbound }) =>
        Number(query.flightNumber !== null && inbound.flightNumber === query.flightNumber),
      (same) =>
        same ? 'This flight number continues from an earlier leg' : 'This flight number starts here',
    ),
    feature(
      'presumedInboundCandidates',
      ({ query, timeline }) => possibleInbounds(departureOf(query), timeline.flights, 3 * HOUR).length,
      (count, { carrier, origin }) =>
        `Arrivals of ${carrier ?? 'the carrier'} at ${origin.code} in the 3 h before departure: ${count}`,
    ),
  ],
};

export function aircraftFeatures(): FeatureSet<InboundFacts>[] {
  const features = [
    ...inboundFeatures('inbound', 'The inbound aircraft'),
    feature(
      'inboundEarlierLegs',
      ({ legs }) => legs.length,
      (legs) => `The aircraft flies ${legs} other leg${legs === 1 ? '' : 's'} in the 24 h before`,
    ),
    feature(
      'inboundLandsElsewhere',
      ({ query, inbound }) => Number(inbound.destination !== query.origin.code),
      (elsewhere, { origin }) =>
        `The aircraft's last known leg ends ${elsewhere ? 'away from' : 'at'} ${origin.code}`,
    ),
  ];
  return [
    {
      gather: (situation) =>
        gatherInbound(situation, () => legsOfAircraft(situation.query, situation.timeline.flights)),
      features,
    },
  ];
}

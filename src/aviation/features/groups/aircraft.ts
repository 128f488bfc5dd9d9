import type { Leg } from '../../timeline/leg.js';
import type { FeatureContext } from '../context.js';
import { countPossibleInbounds, legsOfAircraft, type OwnDeparture, presumedLegs } from '../earlier-legs.js';
import { type Feature, type FeatureSet, numeric } from '../feature.js';
import type { FeedView } from '../feed-state.js';
import { type InboundProgress, inboundProgress } from '../inbound-progress.js';
import { missedShareOf } from '../network-state.js';
import type { FeatureQuery } from '../query.js';
import { duration, lateBy, percent } from '../wording.js';

interface InboundFacts {
  own: OwnDeparture;
  feed: FeedView;
  legs: Leg[];
  inbound: Leg;
  progress: InboundProgress;
}

function gatherInbound(
  context: FeatureContext,
  findLegs: (own: OwnDeparture) => Leg[],
): InboundFacts | undefined {
  if (!context.query.availability.schedules) return undefined;
  const { own, profile } = context;
  const legs = findLegs(own);
  const inbound = legs.at(-1);
  if (!inbound) return undefined;
  const { feed } = context;
  return { own, feed, legs, inbound, progress: inboundProgress(legs, own.departure, feed, profile) };
}

const spare = (minutes: number) => `${minutes > 0 ? duration(minutes) : 'no time'} to spare`;

const STAGES = ['has not left yet', 'is in the air', 'has landed'];

function feature(
  name: string,
  read: (facts: InboundFacts) => number | null,
  describe: (value: number, query: FeatureQuery) => string,
) {
  return numeric(name, 'inboundAircraft', read, describe);
}

function inboundFeatures(prefix: string, aircraft: string): Feature<InboundFacts>[] {
  return [
    feature(
      `${prefix}TurnaroundMinutes`,
      ({ own, inbound }) => own.departure - inbound.arrival,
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
      (minutes) => `${aircraft} was last known to be ${lateBy(minutes)}`,
    ),
    feature(
      `${prefix}ProjectedArrivalDelayMinutes`,
      ({ progress }) => progress.projectedArrivalDelayMinutes,
      (minutes) => `${aircraft} is set to arrive ${lateBy(minutes)}`,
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
      (minutes) => `${aircraft} has ${spare(minutes)} in its remaining turnarounds`,
    ),
    feature(
      `${prefix}DurationMinutes`,
      ({ inbound }) => inbound.arrival - inbound.departure,
      (minutes) => `${aircraft} comes from a flight of ${duration(minutes)}`,
    ),
    ...(['departures', 'arrivals'] as const).map((kind) =>
      feature(
        `${prefix}Origin${kind === 'departures' ? 'Departures' : 'Arrivals'}MissedShare`,
        ({ feed, inbound: { origin } }) =>
          missedShareOf(
            kind === 'departures' ? origin.outbound.departures : origin.inbound.arrivals,
            feed.snapshot,
          ),
        (share) => `${aircraft} comes from an airport where about ${percent(share)} of ${kind} run late`,
      ),
    ),
  ];
}

/** Part of the `network` group, since it needs no tail numbers. */
export const presumedInboundFeatures: FeatureSet<InboundFacts> = {
  gather: (context) => gatherInbound(context, presumedLegs),
  features: [
    ...inboundFeatures('presumedInbound', 'The likely inbound aircraft'),
    feature(
      'presumedInboundSameNumber',
      ({ own, inbound }) => Number(inbound.numberCode === own.numberCode),
      (same) =>
        same ? 'This flight number continues from an earlier leg' : 'This flight number starts here',
    ),
    feature(
      'presumedInboundCandidates',
      ({ own }) => countPossibleInbounds(own),
      (count, { carrier, origin }) =>
        `Arrivals of ${carrier ?? 'the carrier'} at ${origin.code} in the 3 h before departure: ${count}`,
    ),
  ],
};

export function aircraftFeatures(): FeatureSet<InboundFacts>[] {
  const features = [
    ...inboundFeatures('inbound', 'The inbound aircraft'),
    feature(
      'inboundDepartureDelayMinutes',
      ({ progress }) => progress.departureDelayMinutes,
      (minutes) => `The aircraft last left the gate ${lateBy(minutes)}`,
    ),
    feature(
      'inboundLastSlackMinutes',
      ({ progress }) => progress.lastSlackMinutes,
      (minutes) => `The turnaround before this flight has ${spare(minutes)}`,
    ),
    feature(
      'inboundLeastSlackMinutes',
      ({ progress }) => progress.leastSlackMinutes,
      (minutes) => `The aircraft's tightest turnaround to come has ${spare(minutes)}`,
    ),
    feature(
      'inboundEarlierLegs',
      ({ legs }) => legs.length,
      (legs) => `The aircraft flies ${legs} other leg${legs === 1 ? '' : 's'} in the 24 h before`,
    ),
    feature(
      'inboundLandsElsewhere',
      ({ own, inbound }) => Number(inbound.destination !== own.origin),
      (elsewhere, { origin }) =>
        `The aircraft's last known leg ends ${elsewhere ? 'away from' : 'at'} ${origin.code}`,
    ),
  ];
  return [
    {
      gather: (context) =>
        gatherInbound(context, (own) =>
          legsOfAircraft(context.query, own, context.trafficAt('destination'), context.timeline.flights),
        ),
      features,
    },
  ];
}

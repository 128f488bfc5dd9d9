import { estimateKnownBy } from '../../timeline/leg-state.js';
import type { Leg } from '../../timeline/leg.js';
import type { FeatureContext } from '../context.js';
import { countPossibleInbounds, legsOfAircraft, presumedLegs } from '../earlier-legs.js';
import { type Feature, type FeatureSet, numeric } from '../feature.js';
import type { FeedView } from '../feed-state.js';
import { type InboundProgress, inboundProgress } from '../inbound-progress.js';
import { missedShareOf } from '../network-state.js';
import type { OwnDeparture } from '../own-flight.js';
import type { FeatureQuery } from '../query.js';
import { retiredSightOf, type Sight } from '../sight.js';
import { duration, lateBy, percent } from '../wording.js';

interface InboundFacts {
  own: OwnDeparture;
  feed: FeedView;
  sight: Sight;
  legs: Leg[];
  inbound: Leg;
  progress: InboundProgress;
}

type FindLegs = (context: FeatureContext, sight: Sight) => Leg[];

function gatherInbound(context: FeatureContext, sight: Sight, findLegs: FindLegs): InboundFacts | undefined {
  if (!context.query.availability.schedules) return undefined;
  const legs = findLegs(context, sight);
  const inbound = legs.at(-1);
  if (!inbound) return undefined;
  const { own, feed, profile } = context;
  const progress = inboundProgress(legs, own.departure, feed, sight.newsUntil, profile);
  return { own, feed, sight, legs, inbound, progress };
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

/** Their names still lack the prefix. */
function inboundFeatures(aircraft: string): Feature<InboundFacts>[] {
  return [
    feature(
      'TurnaroundMinutes',
      ({ own, inbound }) => own.departure - inbound.arrival,
      (minutes) =>
        `${aircraft} is scheduled in ${duration(minutes)} ${minutes < 0 ? 'after' : 'before'} this departure`,
    ),
    feature(
      'Stage',
      ({ progress }) => progress.stage,
      (stage) => `${aircraft} ${STAGES[stage]}`,
    ),
    feature(
      'LegsToGo',
      ({ progress }) => progress.legsToGo,
      (legs) => `${aircraft} has ${legs} more leg${legs === 1 ? '' : 's'} to complete first`,
    ),
    feature(
      'KnownDelayMinutes',
      ({ progress }) => progress.knownDelayMinutes,
      (minutes) => `${aircraft} was last known to be ${lateBy(minutes)}`,
    ),
    feature(
      'ProjectedArrivalDelayMinutes',
      ({ progress }) => progress.projectedArrivalDelayMinutes,
      (minutes) => `${aircraft} is set to arrive ${lateBy(minutes)}`,
    ),
    feature(
      'OverdueMinutes',
      ({ progress }) => progress.overdueMinutes,
      (minutes) => `${aircraft} is ${minutes > 0 ? `${duration(minutes)} overdue` : 'not overdue'}`,
    ),
    feature(
      'ProjectedDelayMinutes',
      ({ progress }) => progress.projectedDelayMinutes,
      (minutes) =>
        `${aircraft} is set to be ready ${duration(minutes)} ${minutes > 0 ? 'after' : 'before'} the departure time`,
    ),
    feature(
      'SlackMinutes',
      ({ progress }) => progress.slackMinutes,
      (minutes) => `${aircraft} has ${spare(minutes)} in its remaining turnarounds`,
    ),
    feature(
      'DurationMinutes',
      ({ inbound }) => inbound.arrival - inbound.departure,
      (minutes) => `${aircraft} comes from a flight of ${duration(minutes)}`,
    ),
    ...(['departures', 'arrivals'] as const).map((kind) =>
      feature(
        `Origin${kind === 'departures' ? 'Departures' : 'Arrivals'}MissedShare`,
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

/** What only the current features read. */
function newsFeatures(aircraft: string): Feature<InboundFacts>[] {
  return [
    feature(
      'Diverted',
      ({ progress: { isDiverted } }) => (isDiverted === null ? null : Number(isDiverted)),
      (diverted) => `${aircraft} ${diverted ? 'was' : 'is not known to be'} diverted`,
    ),
    ...(['departure', 'arrival'] as const).map((end) => {
      const field = `${end}Estimate` as const;
      return feature(
        end === 'departure' ? 'DepartureSlipMinutes' : 'ArrivalSlipMinutes',
        ({ inbound, sight }) => {
          const estimate = estimateKnownBy(inbound[field], sight.newsUntil);
          return estimate ? estimate.time - inbound[end] : null;
        },
        (minutes) =>
          `${aircraft} was last expected to ${end === 'departure' ? 'leave' : 'arrive'} ${lateBy(minutes)}`,
      );
    }),
  ];
}

/** The same measures under two prefixes. The retired ones differ from the current ones only in their `Sight`. */
function inboundSets(
  prefixes: { current: string; retired: string },
  aircraft: string,
  findLegs: FindLegs,
  particular: Feature<InboundFacts>[],
): FeatureSet<InboundFacts>[] {
  const shared = [...inboundFeatures(aircraft), ...particular];
  const named = (prefix: string, one: Feature<InboundFacts>) => ({ ...one, name: prefix + one.name });
  return [
    {
      isRetired: true,
      gather: (context) => gatherInbound(context, retiredSightOf(context.sight), findLegs),
      features: shared.map((one) => named(prefixes.retired, one)),
    },
    {
      gather: (context) => gatherInbound(context, context.sight, findLegs),
      features: [
        ...shared.map((one) => ({ ...named(prefixes.current, one), replaces: prefixes.retired + one.name })),
        ...newsFeatures(aircraft).map((one) => named(prefixes.current, one)),
      ],
    },
  ];
}

/** Part of the `network` group, since they need no tail numbers. */
export const presumedInboundFeatures = inboundSets(
  { current: 'presumedRotation', retired: 'presumedInbound' },
  'The likely inbound aircraft',
  presumedLegs,
  [
    feature(
      'SameNumber',
      ({ own, inbound }) => Number(inbound.numberCode === own.numberCode),
      (same) =>
        same ? 'This flight number continues from an earlier leg' : 'This flight number starts here',
    ),
    feature(
      'Candidates',
      ({ own, sight }) => countPossibleInbounds(own, sight),
      (count, { carrier, origin }) =>
        `Arrivals of ${carrier ?? 'the carrier'} at ${origin.code} in the 3 h before departure: ${count}`,
    ),
  ],
);

export function aircraftFeatures(): FeatureSet<InboundFacts>[] {
  return inboundSets({ current: 'rotation', retired: 'inbound' }, 'The inbound aircraft', legsOfAircraft, [
    feature(
      'DepartureDelayMinutes',
      ({ progress }) => progress.departureDelayMinutes,
      (minutes) => `The aircraft last left the gate ${lateBy(minutes)}`,
    ),
    feature(
      'LastSlackMinutes',
      ({ progress }) => progress.lastSlackMinutes,
      (minutes) => `The turnaround before this flight has ${spare(minutes)}`,
    ),
    feature(
      'LeastSlackMinutes',
      ({ progress }) => progress.leastSlackMinutes,
      (minutes) => `The aircraft's tightest turnaround to come has ${spare(minutes)}`,
    ),
    feature(
      'EarlierLegs',
      ({ legs }) => legs.length,
      (legs) => `The aircraft flies ${legs} other leg${legs === 1 ? '' : 's'} in the 24 h before`,
    ),
    feature(
      'LandsElsewhere',
      ({ own, inbound }) => Number(inbound.destination !== own.origin),
      (elsewhere, { origin }) =>
        `The aircraft's last known leg ends ${elsewhere ? 'away from' : 'at'} ${origin.code}`,
    ),
  ]);
}

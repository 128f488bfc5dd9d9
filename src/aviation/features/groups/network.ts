import type { AirportTraffic } from '../../timeline/leg.js';
import { minuteOf } from '../../timeline/minute.js';
import { MOVEMENT_KINDS, type MovementKind, type Movements } from '../../timeline/movements.js';
import type { FeatureContext } from '../context.js';
import { type CacheKeyOf, type Factor, type Feature, type FeatureSet, numeric } from '../feature.js';
import type { FeedSnapshot, FeedView } from '../feed-state.js';
import { DUE_MINUTES, type Lateness, RECENT_MINUTES } from '../lateness.js';
import { type ByCarrier, dayLateShareOf, latenessOf, type RouteDay, routeDayOf } from '../network-state.js';
import { type End, ENDS, type FeatureQuery } from '../query.js';
import { duration, lateBy, percent, sentence } from '../wording.js';
import { presumedInboundFeatures } from './aircraft.js';
import { estimateFeatures } from './estimates.js';

/** Names a set of flights in an explanation, such as "departures at EWR". */
type FlightsPhrase = (query: FeatureQuery) => string;

interface LatenessMeasure {
  name: string;
  read: (lateness: Lateness) => number;
  describe: (value: number, flights: string) => string;
}

const lateShare: LatenessMeasure = {
  name: 'LateShare',
  read: (lateness) => lateness.lateShare,
  describe: (share, flights) =>
    `about ${percent(share)} of ${flights} were late in the last ${duration(RECENT_MINUTES)}`,
};
const meanDelay: LatenessMeasure = {
  name: 'MeanDelayMinutes',
  read: (lateness) => lateness.meanDelayMinutes,
  describe: (minutes, flights) =>
    `${flights} averaged about ${duration(minutes)} late in the last ${duration(RECENT_MINUTES)}`,
};
const missedShare: LatenessMeasure = {
  name: 'MissedShare',
  read: (lateness) => lateness.missedShare,
  describe: (share, flights) =>
    `about ${percent(share)} of ${flights} due in the last ${duration(DUE_MINUTES)} ran late`,
};
const waitingShare: LatenessMeasure = {
  name: 'WaitingShare',
  read: (lateness) => lateness.waitingShare,
  describe: (share, flights) => `about ${percent(share)} of recent ${flights} are overdue`,
};
const MEASURES = [lateShare, meanDelay, missedShare, waitingShare];

const hasFeed = ({ query }: FeatureContext) => query.availability.feedLagMinutes !== Infinity;

const byAirportAndCarrier =
  (end: End): CacheKeyOf =>
  (context) =>
    hasFeed(context)
      ? [context.feed.snapshot.serial, context.trafficAt(end).serial, context.own.carrierCode, 0]
      : undefined;
const CACHE_KEYS = { origin: byAirportAndCarrier('origin'), destination: byAirportAndCarrier('destination') };

/** Features that are all missing when the feed is left out. `carrier` is the flight's, as a code. */
function fromFeed<Facts>(
  gather: (context: FeatureContext, carrier: number, feed: FeedView) => Facts | undefined,
  features: Feature<Facts>[],
): FeatureSet<Facts> {
  return {
    gather: (context) =>
      hasFeed(context) ? gather(context, context.own.carrierCode, context.feed) : undefined,
    features,
  };
}

/** Like `fromFeed`, but cached: the features may depend only on the snapshot, the carrier and the airport at `end`. */
function fromSnapshot<Facts>(
  end: End,
  gather: (airport: AirportTraffic, carrier: number, snapshot: FeedSnapshot) => Facts,
  features: Feature<Facts>[],
): FeatureSet<Facts> {
  return {
    ...fromFeed(
      (context, carrier, { snapshot }) => gather(context.trafficAt(end), carrier, snapshot),
      features,
    ),
    cacheKey: CACHE_KEYS[end],
  };
}

const ofCarrier = (flights: FlightsPhrase) => (query: FeatureQuery) =>
  `${query.carrier ?? 'its'} ${flights(query)}`;

/** Two features for each measure: over all carriers and over the flight's own. `names` gives their prefixes. */
function latenessFeatures(
  names: ByCarrier<string>,
  factor: Factor,
  flights: FlightsPhrase,
  measures: LatenessMeasure[],
) {
  const feature = (
    prefix: string,
    words: FlightsPhrase,
    measure: LatenessMeasure,
    read: (of: ByCarrier<Lateness>) => number,
  ) =>
    numeric(prefix + measure.name, factor, read, (value, query) =>
      sentence(measure.describe(value, words(query))),
    );
  return measures.flatMap((measure) => [
    feature(names.all, flights, measure, ({ all }) => measure.read(all)),
    feature(names.own, ofCarrier(flights), measure, ({ own }) => measure.read(own)),
  ]);
}

function ofAirport(
  end: End,
  movements: (airport: AirportTraffic) => Movements,
  features: Feature<ByCarrier<Lateness>>[],
) {
  return fromSnapshot(
    end,
    (airport, carrier, snapshot) => latenessOf(movements(airport), carrier, snapshot),
    features,
  );
}

function atAirport(end: End, kind: MovementKind): FeatureSet {
  const names = { all: end + sentence(kind), own: `carrierAt${sentence(end)}${sentence(kind)}` };
  return ofAirport(
    end,
    (airport) => (kind === 'departures' ? airport.outbound.departures : airport.inbound.arrivals),
    latenessFeatures(names, `${end}Delays`, (query) => `${kind} at ${query[end].code}`, MEASURES),
  );
}

/**
 * Lateness at the far end of an airport's flights. A ground stop shows first in the departures bound for the airport,
 * and some sources give only arrival times.
 */
function atOtherEnd(end: End, kind: MovementKind): FeatureSet {
  const direction = kind === 'departures' ? 'to' : 'from';
  const name = direction + sentence(end) + sentence(kind);
  const flights: FlightsPhrase = (query) => `${kind} of flights ${direction} ${query[end].code}`;
  return ofAirport(
    end,
    (airport) => (kind === 'departures' ? airport.inbound.departures : airport.outbound.arrivals),
    latenessFeatures({ all: name, own: `carrier${sentence(name)}` }, `${end}Delays`, flights, [
      meanDelay,
      missedShare,
    ]),
  );
}

function everywhere(kind: MovementKind): FeatureSet {
  const names = { all: `overall${sentence(kind)}`, own: `carrier${sentence(kind)}` };
  return fromSnapshot(
    'origin',
    (_, carrier, snapshot) => ({ all: snapshot[kind].overall, own: snapshot[kind].ofCarrier(carrier) }),
    latenessFeatures(names, 'networkDelays', () => kind, MEASURES),
  );
}

/** One value of the last 24 hours for all carriers, and one for the flight's own. */
function ofLastDay(
  name: string,
  factor: Factor,
  flights: FlightsPhrase,
  describe: LatenessMeasure['describe'],
) {
  const feature = (ownName: string, words: FlightsPhrase, read: (of: ByCarrier<number>) => number) =>
    numeric(ownName, factor, read, (value, query) =>
      sentence(`${describe(value, words(query))} in the last 24 h`),
    );
  return [
    feature(name, flights, ({ all }) => all),
    feature(`carrier${sentence(name)}`, ofCarrier(flights), ({ own }) => own),
  ];
}

function airportDay(end: End): FeatureSet {
  const direction = end === 'origin' ? 'from' : 'to';
  return fromSnapshot(
    end,
    ({ outbound, inbound }, carrier, snapshot) =>
      dayLateShareOf((end === 'origin' ? outbound : inbound).arrivals, carrier, snapshot),
    ofLastDay(
      `${direction}${sentence(end)}DayLateShare`,
      `${end}Delays`,
      (query) => `flights ${direction} ${query[end].code}`,
      (share, flights) => `about ${percent(share)} of ${flights} arrived late`,
    ),
  );
}

const routeDay = fromFeed<RouteDay>(
  (context, carrier, feed) => {
    const arrivals = context.trafficAt('origin').routes.get(context.trafficAt('destination'));
    return arrivals && routeDayOf(arrivals, carrier, minuteOf(context.query.scheduledArrival), feed);
  },
  [
    ...ofLastDay(
      'routeDayDelayMinutes',
      'route',
      () => 'flights on this route',
      (minutes, flights) => `${flights} averaged about ${duration(minutes)} late`,
    ),
    numeric(
      'yesterdayDelayMinutes',
      'route',
      (day) => day.yesterday,
      (minutes) => `Yesterday this flight arrived ${lateBy(minutes)}`,
    ),
  ],
);

const silence = fromSnapshot('origin', (_, __, snapshot) => snapshot, [
  numeric(
    'feedSilenceMinutes',
    'networkDelays',
    (snapshot: FeedSnapshot) => snapshot.silenceMinutes,
    (minutes) => `The last known flight movement was ${duration(minutes)} ago`,
  ),
]);

export function networkFeatures(): FeatureSet[] {
  return [
    ...ENDS.flatMap((end) => MOVEMENT_KINDS.map((kind) => atAirport(end, kind))),
    atOtherEnd('origin', 'arrivals'),
    ...ENDS.map((end) => atOtherEnd(end, 'departures')),
    ...MOVEMENT_KINDS.map(everywhere),
    ...ENDS.map(airportDay),
    routeDay,
    silence,
    ...presumedInboundFeatures,
    ...estimateFeatures,
  ];
}

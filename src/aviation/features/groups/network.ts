import { type Place } from '../../timeline/flight-index.js';
import { minuteOf } from '../../timeline/leg.js';
import { type Movements, type Way, WAYS } from '../../timeline/movements.js';
import { type Factor, type Feature, type FeatureSet, numeric, type Sharing } from '../feature.js';
import type { FeedState, Snapshot } from '../feed-state.js';
import { DUE_MINUTES, type Lateness, RECENT_MINUTES } from '../lateness.js';
import { type ByCarrier, dayLateShareOf, latenessOf, type RouteDay, routeDayOf } from '../network-state.js';
import { type End, ENDS, type FeatureQuery } from '../query.js';
import type { Situation } from '../context.js';
import { duration, lateBy, percent, sentence } from '../wording.js';
import { presumedInboundFeatures } from './aircraft.js';

type Words = (query: FeatureQuery) => string;

interface Measure {
  name: string;
  read: (lateness: Lateness) => number;
  describe: (value: number, flights: string) => string;
}

const lateShare: Measure = {
  name: 'LateShare',
  read: (lateness) => lateness.lateShare,
  describe: (share, flights) =>
    `about ${percent(share)} of ${flights} were late in the last ${duration(RECENT_MINUTES)}`,
};
const meanDelay: Measure = {
  name: 'MeanDelayMinutes',
  read: (lateness) => lateness.meanDelayMinutes,
  describe: (minutes, flights) =>
    `${flights} averaged about ${duration(minutes)} late in the last ${duration(RECENT_MINUTES)}`,
};
const missedShare: Measure = {
  name: 'MissedShare',
  read: (lateness) => lateness.missedShare,
  describe: (share, flights) =>
    `about ${percent(share)} of ${flights} due in the last ${duration(DUE_MINUTES)} ran late`,
};
const waitingShare: Measure = {
  name: 'WaitingShare',
  read: (lateness) => lateness.waitingShare,
  describe: (share, flights) => `about ${percent(share)} of recent ${flights} are overdue`,
};
const MEASURES = [lateShare, meanDelay, missedShare, waitingShare];

const hasFeed = ({ query }: Situation) => query.availability.feedLagMinutes !== Infinity;

const byAirportAndCarrier =
  (end: End): Sharing =>
  (situation) =>
    hasFeed(situation)
      ? [situation.feed.snapshot.serial, situation.placeAt(end).serial, situation.own.carrierCode, 0]
      : undefined;
const SHARED_AT = { origin: byAirportAndCarrier('origin'), destination: byAirportAndCarrier('destination') };

/** Features that are all missing when the feed is left out. `carrier` is the flight's, as a code. */
function fromFeed<Facts>(
  gather: (situation: Situation, carrier: number, feed: FeedState) => Facts | undefined,
  features: Feature<Facts>[],
): FeatureSet<Facts> {
  return {
    gather: (situation) =>
      hasFeed(situation) ? gather(situation, situation.own.carrierCode, situation.feed) : undefined,
    features,
  };
}

/** Those that depend only on a snapshot, the carrier and one of the airports. */
function fromSnapshot<Facts>(
  end: End,
  gather: (place: Place, carrier: number, snapshot: Snapshot) => Facts,
  features: Feature<Facts>[],
): FeatureSet<Facts> {
  return {
    ...fromFeed(
      (situation, carrier, { snapshot }) => gather(situation.placeAt(end), carrier, snapshot),
      features,
    ),
    sharedBy: SHARED_AT[end],
  };
}

const carriers = (flights: Words) => (query: FeatureQuery) => `${query.carrier ?? 'its'} ${flights(query)}`;

/** Each measure for all carriers and for the flight's own, under the two names. */
function measured(names: ByCarrier<string>, factor: Factor, flights: Words, measures: Measure[]) {
  const feature = (
    prefix: string,
    words: Words,
    measure: Measure,
    read: (of: ByCarrier<Lateness>) => number,
  ) =>
    numeric(prefix + measure.name, factor, read, (value, query) =>
      sentence(measure.describe(value, words(query))),
    );
  return measures.flatMap((measure) => [
    feature(names.all, flights, measure, ({ all }) => measure.read(all)),
    feature(names.own, carriers(flights), measure, ({ own }) => measure.read(own)),
  ]);
}

function ofAirport(
  end: End,
  movements: (place: Place) => Movements,
  features: Feature<ByCarrier<Lateness>>[],
) {
  return fromSnapshot(
    end,
    (place, carrier, snapshot) => latenessOf(movements(place), carrier, snapshot),
    features,
  );
}

function atAirport(end: End, way: Way): FeatureSet {
  const names = { all: end + sentence(way), own: `carrierAt${sentence(end)}${sentence(way)}` };
  return ofAirport(
    end,
    (place) => (way === 'departures' ? place.outbound.departures : place.inbound.arrivals),
    measured(names, `${end}Delays`, (query) => `${way} at ${query[end].code}`, MEASURES),
  );
}

/** A ground stop shows first in the departures for an airport, and a source may give only arrivals. */
function atOtherEnd(end: End, way: Way): FeatureSet {
  const direction = way === 'departures' ? 'to' : 'from';
  const name = direction + sentence(end) + sentence(way);
  const flights: Words = (query) => `${way} of flights ${direction} ${query[end].code}`;
  return ofAirport(
    end,
    (place) => (way === 'departures' ? place.inbound.departures : place.outbound.arrivals),
    measured({ all: name, own: `carrier${sentence(name)}` }, `${end}Delays`, flights, [
      meanDelay,
      missedShare,
    ]),
  );
}

function everywhere(way: Way): FeatureSet {
  const names = { all: `overall${sentence(way)}`, own: `carrier${sentence(way)}` };
  return fromSnapshot(
    'origin',
    (_, carrier, snapshot) => ({ all: snapshot[way].overall, own: snapshot[way].ofCarrier(carrier) }),
    measured(names, 'networkDelays', () => way, MEASURES),
  );
}

/** One value of the last 24 hours for all carriers, and one for the flight's own. */
function ofLastDay(name: string, factor: Factor, flights: Words, describe: Measure['describe']) {
  const feature = (ownName: string, words: Words, read: (of: ByCarrier<number>) => number) =>
    numeric(ownName, factor, read, (value, query) =>
      sentence(`${describe(value, words(query))} in the last 24 h`),
    );
  return [
    feature(name, flights, ({ all }) => all),
    feature(`carrier${sentence(name)}`, carriers(flights), ({ own }) => own),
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
  (situation, carrier, feed) => {
    const arrivals = situation.placeAt('origin').routes.get(situation.placeAt('destination'));
    return arrivals && routeDayOf(arrivals, carrier, minuteOf(situation.query.scheduledArrival), feed);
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
    (snapshot: Snapshot) => snapshot.silenceMinutes,
    (minutes) => `The last known flight movement was ${duration(minutes)} ago`,
  ),
]);

export function networkFeatures(): FeatureSet[] {
  return [
    ...ENDS.flatMap((end) => WAYS.map((way) => atAirport(end, way))),
    atOtherEnd('origin', 'arrivals'),
    ...ENDS.map((end) => atOtherEnd(end, 'departures')),
    ...WAYS.map(everywhere),
    ...ENDS.map(airportDay),
    routeDay,
    silence,
    presumedInboundFeatures,
  ];
}

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALL_INPUTS, SCHEDULE_ONLY, WEATHER_ONLY } from '#src/aviation/features/availability.js';
import { FeatureBuilder } from '#src/aviation/features/feature-builder.js';
import { departedAt, landedAt } from '#src/aviation/flight.js';
import { spanFor } from '#src/aviation/timeline/timeline.js';
import { at, builder, featuresOf, flight, NOW, observation, period, query, timelineOf } from './world.ts';

const delay = fc.oneof(
  { weight: 8, arbitrary: fc.integer({ min: -20, max: 150 }) },
  fc.constant(null),
  fc.integer({ min: 150, max: 4000 }),
);
const minute = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: -400, max: 200 }) },
  fc.integer({ min: -5000, max: 3000 }),
);
const station = fc.constantFrom('KEWR', 'KDEN');

const flights = fc.uniqueArray(
  fc
    .tuple(
      minute,
      fc.shuffledSubarray(['EWR', 'ORD', 'DEN'], { minLength: 2 }),
      fc.constantFrom('UA', 'AA'),
      fc.constantFrom('N1', 'N2', null),
      delay,
      delay,
    )
    .map(
      ([departsIn, [origin, destination], carrier, tailNumber, departureDelayMinutes, arrivalDelayMinutes]) =>
        flight(departsIn, {
          origin,
          destination,
          carrier,
          tailNumber,
          departureDelayMinutes,
          arrivalDelayMinutes,
        }),
    ),
  {
    minLength: 60,
    maxLength: 120,
    selector: (f) => [f.carrier, f.flightNumber, f.origin, f.destination, f.scheduledDeparture].join(),
  },
);
const observations = fc.uniqueArray(
  fc.tuple(station, minute, fc.nat(40)).map(([id, time, windKnots]) => observation(id, time, { windKnots })),
  { minLength: 10, maxLength: 40, selector: (report) => report.station + report.observedAt },
);
const forecasts = fc.uniqueArray(
  fc.tuple(station, minute, fc.nat(40)).map(([id, time, windKnots]) => ({
    station: id,
    issuedAt: at(time),
    periods: [period('prevailing', time, time + 1800, { windKnots })],
  })),
  { selector: (forecast) => forecast.station + forecast.issuedAt },
);
const worlds = fc.record({ flights, observations, forecasts });
const forAllWorlds = (check) =>
  fc.assert(
    fc.property(worlds, (world) => void check(world)),
    { seed: 7, numRuns: 60, endOnFailure: true },
  );
const aircraft = { tailNumber: 'N1' };

function knownAt(time, { flights, observations, forecasts }) {
  return {
    flights: flights.map((leg) => ({
      ...leg,
      departureDelayMinutes: departedAt(leg) <= time ? leg.departureDelayMinutes : null,
      arrivalDelayMinutes: landedAt(leg) <= time ? leg.arrivalDelayMinutes : null,
    })),
    observations: observations.filter(({ observedAt }) => observedAt <= time),
    forecasts: forecasts.filter(({ issuedAt }) => issuedAt <= time),
  };
}

test.each(['live', 'hindsight'])(
  'nothing later than asOf changes a feature of a request (%s timing)',
  (timing) => {
    forAllWorlds((world) => {
      const features = (data) => featuresOf(data, aircraft, builder({ timing }));
      expect(features(world)).toEqual(features(knownAt(NOW, world)));
    });
  },
);

test('a simulated lag gives the features of a real one', () => {
  const availability = {
    ...ALL_INPUTS,
    feedLagMinutes: 70,
    weatherLagMinutes: { origin: 70, destination: 70 },
  };
  forAllWorlds((world) => {
    expect(featuresOf(world, { ...aircraft, availability })).toEqual(
      featuresOf(knownAt(at(-70), world), aircraft),
    );
  });
});

test('a withheld input gives the features of an absent one', () => {
  forAllWorlds((world) => {
    const withheld = (availability) => featuresOf(world, { ...aircraft, availability });
    expect(withheld(WEATHER_ONLY)).toEqual(featuresOf({ ...world, flights: [] }, aircraft));
    expect(withheld(SCHEDULE_ONLY)).toEqual(featuresOf({}, aircraft));
    expect(withheld({ ...ALL_INPUTS, feedLagMinutes: Infinity })).toEqual(
      featuresOf({ ...world, flights: knownAt(at(-9999), world).flights }, aircraft),
    );
  });
});

test('the span of a timeline holds all that features read', () => {
  const span = spanFor({ from: NOW, to: NOW + 1 });
  const inside = (name, time) => time >= span[name].from && time < span[name].to;
  forAllWorlds((world) => {
    const cut = {
      flights: world.flights.filter((leg) => inside('flights', leg.scheduledDeparture)),
      observations: world.observations.filter((report) => inside('observations', report.observedAt)),
      forecasts: world.forecasts.filter((forecast) => inside('forecasts', forecast.issuedAt)),
    };
    expect(featuresOf(cut, aircraft)).toEqual(featuresOf(world, aircraft));
  });
});

test('updates in any order, with reads in between, give the features of a fresh load', () => {
  forAllWorlds((world) => {
    const timeline = timelineOf({
      flights: world.flights.map((leg) => ({ ...leg, tailNumber: 'N1', arrivalDelayMinutes: 5 })).reverse(),
    });
    featuresOf(timeline, aircraft);
    world.flights.forEach((leg) => timeline.flights.put(leg));
    world.observations.toReversed().forEach((report) => timeline.putObservation(report));
    expect(featuresOf(timeline, aircraft)).toEqual(featuresOf({ ...world, forecasts: [] }, aircraft));
  });
});

test('beyond 24 hours only the schedule counts', () => {
  const far = { ...aircraft, scheduledDeparture: at(1441), scheduledArrival: at(1600) };
  forAllWorlds((world) => expect(featuresOf(world, far)).toEqual(featuresOf({}, far)));
});

test('every known value can be put into words', () => {
  forAllWorlds((world) => {
    const features = builder();
    const values = featuresOf(world, aircraft, features);
    for (const { name, describe } of features.columns.filter(
      (column) => !Number.isNaN(values[column.name]),
    )) {
      expect(describe(values[name], query())).toMatch(/^(?!.*(undefined|null|NaN|Infinity))[A-Z].{8,}/);
    }
  });
});

test('a stored model finds its columns by name, and names one that is gone', () => {
  const trained = builder();
  const before = featuresOf({}, {}, trained);
  const stored = JSON.parse(JSON.stringify({ ...trained.stored, columns: ['departureHour', 'carrier'] }));
  expect(featuresOf({}, {}, FeatureBuilder.restore(stored))).toEqual({
    departureHour: 14,
    carrier: before.carrier,
  });
  expect(featuresOf({}, { carrier: 'ZZ' }, FeatureBuilder.restore(stored)).carrier).toBe(-1);
  expect(() => FeatureBuilder.restore({ ...stored, columns: ['moonPhase'] })).toThrow(/moonPhase/);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALL_INPUTS, WEATHER_ONLY } from '#src/aviation/features/availability.js';
import { FeatureContext } from '#src/aviation/features/context.js';
import { withinHorizon } from '#src/aviation/features/feature-builder.js';
import { FeatureCache } from '#src/aviation/features/feature-cache.js';
import { RowWriter } from '#src/aviation/features/row-writer.js';
import { DAY_MINUTES } from '#src/aviation/instant.js';
import { AIRPORTS, at, builder, flight, observation, query, timelineOf } from './world.ts';

// Few values for each field, so that queries often agree in all but one.
const route = fc.shuffledSubarray(['EWR', 'ORD', 'DEN'], { minLength: 2 });
const carrier = fc.constantFrom('UA', 'UA', 'AA');
const delay = fc.option(fc.integer({ min: -10, max: 90 }));
const flights = fc
  .tuple(fc.integer({ min: -16, max: 4 }), route, carrier, fc.constantFrom(60, 120), delay, delay)
  .map(([halfHours, [origin, destination], carrier, minutes, departureDelayMinutes, arrivalDelayMinutes]) =>
    flight(30 * halfHours, {
      origin,
      destination,
      carrier,
      scheduledArrival: at(30 * halfHours + minutes),
      departureDelayMinutes,
      arrivalDelayMinutes,
    }),
  );
const reportsAt = (minutes) =>
  fc
    .tuple(fc.constantFrom('KEWR', 'KORD', 'KDEN'), fc.constantFrom(...minutes), fc.nat(40))
    .map(([station, minute, windKnots]) => observation(station, minute, { windKnots }));
const queries = fc
  .record({
    route,
    carrier,
    departsIn: fc.constantFrom(120, 120, 120.5, 150, 120 + 4 * DAY_MINUTES, 120 + 30 * DAY_MINUTES),
    minutes: fc.constantFrom(100, 100, 130),
    asOf: fc.constantFrom(0, 0.25, 0.75, 1, 10).map(at),
    availability: fc.constantFrom(ALL_INPUTS, ALL_INPUTS, ALL_INPUTS, WEATHER_ONLY, {
      ...ALL_INPUTS,
      feedLagMinutes: 45,
      weatherLagMinutes: { origin: 45, destination: 0 },
    }),
    suppliedWeather: fc.constantFrom(undefined, undefined, undefined, {
      destination: { observations: [observation('KDEN', -5, { windKnots: 77 })] },
    }),
  })
  .map(({ route: [origin, destination], departsIn, minutes, ...fields }) =>
    query({
      ...fields,
      origin: AIRPORTS[origin],
      destination: AIRPORTS[destination],
      scheduledDeparture: at(departsIn),
      scheduledArrival: at(departsIn + minutes),
    }),
  );

test.each([
  ['on whole minutes', [-120, -60, -59, 0, 1]],
  ['within minutes', [-119.5, -60, -59.5, 0.5, 1]],
])('rows are those of a writer that shares nothing, as flights and reports %s come in', (_, minutes) => {
  const change = fc.record({ flight: flights, report: reportsAt(minutes), isFlight: fc.boolean() });
  const round = fc.record({ change, asked: fc.array(queries, { minLength: 20, maxLength: 30 }) });
  const start = fc.record({
    flights: fc.array(flights, { minLength: 60, maxLength: 80 }),
    observations: fc.array(reportsAt(minutes), { minLength: 4, maxLength: 8 }),
  });
  const property = fc.property(start, fc.array(round, { minLength: 8 }), (data, rounds) => {
    const [features, timeline] = [builder(), timelineOf(data)];
    const plain = new RowWriter(
      features.steps.map(({ set, outputs }) => ({ set: { gather: set.gather }, outputs })),
    );
    const known = structuredClone(data);
    for (const { change, asked } of rounds) {
      const fresh = timelineOf(known);
      for (const one of asked) {
        const [shared, own] = [0, 0].map(() => new Float32Array(features.columns.length));
        features.write(one, timeline, shared);
        plain.write(new FeatureContext(withinHorizon(one), fresh, features.profile), own, 0);
        expect(shared.join()).toBe(own.join());
      }
      if (change.isFlight) timeline.flights.put(change.flight);
      else timeline.putObservation(change.report);
      if (change.isFlight) known.flights.push(change.flight);
      else known.observations.push(change.report);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 15, endOnFailure: true });
});

test('shared values come back under their own key only, however often the table fills up', () => {
  const word = fc.constantFrom(0, 1, -1, 2 ** 31 - 1);
  const property = fc.property(
    fc.array(fc.tuple(word, word, fc.constant(0), word), { minLength: 100 }),
    (keys) => {
      const shared = new FeatureCache(Int32Array.of(2, 0), 5);
      const rowFor = ([a, b, , d]) => Float32Array.of(9, (a % 7) + 10 * (b % 7), 9, d % 7);
      for (const key of keys) {
        const row = Float32Array.of(9, 9, 9, 9);
        if (!shared.load(key, row, 1)) {
          shared.store(key, rowFor(key), 1);
          expect(shared.load(key, row, 1)).toBe(true);
        }
        expect(row).toEqual(rowFor(key));
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DELAY_CAUSES } from '#src/aviation/flight.js';
import { historyAt, stateAt, versionsOf } from '#src/aviation/flights/flight-state.js';
import { itemsOf, OWN } from './arbitrary-news.ts';
import { at, flight, item } from './world.ts';

const RUNS = { seed: 3, numRuns: 400 };

test('any order and repetition of the same dated news gives the same state and versions', () => {
  const reordered = itemsOf(-60).chain((items) =>
    fc
      .array(fc.constantFrom(...items))
      .chain((again) => fc.shuffledSubarray([...items, ...again], { minLength: items.length + again.length }))
      .map((other) => [items, other]),
  );
  const property = fc.property(reordered, ([items, other]) => {
    expect(stateAt(OWN, other)).toEqual(stateAt(OWN, items));
    expect(versionsOf(OWN, other)).toEqual(versionsOf(OWN, items));
  });
  fc.assert(property, RUNS);
});

test.each([
  ['two first schedules', { scheduledDeparture: at(0) }, { scheduledDeparture: at(30) }],
  ['an arrival as a time and as a delay', { actualArrival: at(200) }, { arrivalDelayMinutes: 20 }],
])('%s of one instant give one state in either order', (_, ...facts) => {
  const base = item(-5, { scheduledDeparture: at(60), usualDurationMinutes: 120 }, 'schedule');
  const [a, b] = facts.map((one) => item(-10, one, 'schedule'));
  expect(stateAt(OWN, [base, a, b])).toEqual(stateAt(OWN, [base, b, a]));
});

test('the versions agree with the state at every time, also with undated and repeated items', () => {
  const property = fc.property(itemsOf(-60), fc.array(fc.nat(2), { minLength: 10 }), (items, kinds) => {
    const news = items.flatMap((one, index) => {
      if (kinds[index] === 0 && kinds[9] === 0) return { ...one, knownAt: null, receivedAt: one.knownAt };
      return kinds[index] === 1 ? [one, { ...one, knownAt: one.knownAt + 1000 }] : one;
    });
    const versions = versionsOf(OWN, news);
    const changes = [
      ...versions.map(({ from }) => from),
      ...news.map((one) => one.knownAt ?? one.receivedAt),
    ];
    for (const time of changes.flatMap((change) => [change - 1, change])) {
      const valid = versions.filter(({ from, to }) => from <= time && time < to);
      expect(valid.map(({ flight }) => flight)).toEqual([stateAt(OWN, news, time) ?? []].flat());
    }
  });
  fc.assert(property, RUNS);
});

test('a row equals the state of its own item', () => {
  const delay = fc.option(fc.integer({ min: -30, max: 300 }));
  const rows = fc.record({
    tailNumber: fc.constantFrom('N1', null),
    distanceMiles: fc.constantFrom(700, null),
    arrivalEstimated: fc.boolean(),
    estimatedDeparture: fc.constantFrom(at(30), undefined),
    estimatedArrival: fc.constantFrom(at(150), undefined),
    departureDelayMinutes: delay,
    arrivalDelayMinutes: delay,
    cancelled: fc.boolean(),
    diverted: fc.boolean(),
    ...Object.fromEntries(DELAY_CAUSES.map((cause) => [cause, fc.constantFrom(null, 0, 25)])),
  });
  const property = fc.property(rows, fc.boolean(), (fields, isArrivalATime) => {
    const row = flight(0, { ...fields, actualArrival: null });
    if (isArrivalATime && row.arrivalDelayMinutes !== null) {
      row.actualArrival = at(120 + row.arrivalDelayMinutes);
      if (row.arrivalEstimated) row.arrivalDelayMinutes = null;
    }
    expect(historyAt(row, Infinity, at(500))).toEqual(row);
  });
  fc.assert(property, RUNS);
});

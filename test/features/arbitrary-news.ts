import fc from 'fast-check';
import { idOf } from '#src/aviation/flights/identity.js';
import { at, flight, item } from './world.ts';

// Few values, so that items often share an instant or say the same. Some are known within a minute.
const minute = fc.oneof(
  { weight: 5, arbitrary: fc.integer({ min: -30, max: 12 }).map((tens) => 10 * tens) },
  fc.constantFrom(-0.5, 0.25, 0.75, 1, -33),
);

/** Every kind of news of a flight that was first due to leave in `departsIn` minutes. */
function factsOf(departsIn) {
  const around = (minutes) => fc.constantFrom(-10, 0, 20, 90).map((slip) => at(departsIn + minutes + slip));
  const delay = fc.constantFrom(-10, 0, 20, 90);
  const kinds = {
    scheduledDeparture: around(0),
    scheduledArrival: around(120),
    scheduledDurationMinutes: fc.constantFrom(100, 130),
    tailNumber: fc.constantFrom('N1', 'N2'),
    estimatedDeparture: around(0),
    estimatedArrival: around(120),
    actualDeparture: around(0),
    actualArrival: around(120),
    departureDelayMinutes: delay,
    arrivalDelayMinutes: delay,
    cancelled: fc.boolean(),
    diverted: fc.boolean(),
    nasDelayMinutes: fc.constantFrom(0, 20),
  };
  return fc
    .subarray(Object.keys(kinds), { minLength: 1, maxLength: 3 })
    .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, kinds[name]]))))
    .map((facts) => (facts.scheduledDeparture ? { ...facts, usualDurationMinutes: 110 } : { ...facts }));
}

/** Dated news, of which the first item gives the schedule. */
export function itemsOf(departsIn) {
  const length = fc.constantFrom({ scheduledArrival: at(departsIn + 120) }, { usualDurationMinutes: 110 });
  const first = fc
    .tuple(
      fc.oneof({ weight: 4, arbitrary: fc.constant(-2000) }, minute),
      length,
      fc.constantFrom('N1', 'N2'),
    )
    .map(([time, facts, tailNumber]) =>
      item(time, { scheduledDeparture: at(departsIn), tailNumber, ...facts }, 'schedule'),
    );
  const later = fc.tuple(minute, factsOf(departsIn)).map(([time, facts]) => item(time, facts));
  // Movements that are told as they happen keep the feed alive.
  const moved = fc
    .constantFrom(0, 20)
    .map((delay) => [
      item(departsIn + delay, { departureDelayMinutes: delay }),
      item(departsIn + 120 + delay, { arrivalDelayMinutes: delay }),
    ]);
  return fc
    .tuple(first, fc.array(later, { maxLength: 7 }), fc.option(moved))
    .map(([one, others, movements]) => [one, ...others, ...(movements ?? [])]);
}

/** The flight of `query()`. */
export const OWN = flight(120, {
  origin: 'EWR',
  destination: 'DEN',
  flightNumber: '1',
  scheduledArrival: at(360),
});

/** A row and, in its place, news of the same flight. */
export const storedFlights = fc
  .tuple(
    fc.integer({ min: -14, max: 6 }).map((halfHours) => 30 * halfHours),
    fc.shuffledSubarray(['EWR', 'ORD', 'DEN'], { minLength: 2 }),
    fc.constantFrom('UA', 'UAL', 'AA'),
    fc.constantFrom('N1', 'N2', null),
    fc.option(fc.constantFrom(0, 40)),
  )
  .chain(([departsIn, [origin, destination], carrier, tailNumber, delay]) => {
    const outcome = { departureDelayMinutes: delay, arrivalDelayMinutes: delay, cancelled: delay === null };
    const row = flight(departsIn, { origin, destination, carrier, tailNumber, ...outcome });
    return itemsOf(departsIn).map((items) => ({ id: idOf(row), row, items }));
  });

/** News by id, with that of the queried flight. */
export const newsWorlds = fc
  .tuple(fc.array(storedFlights, { minLength: 40, maxLength: 60 }), itemsOf(120))
  .map(([others, own]) => ({
    ...Object.fromEntries(others.map(({ id, items }) => [id, items])),
    [idOf(OWN)]: own,
  }));

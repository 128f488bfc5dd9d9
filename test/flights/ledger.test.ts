import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stateAt, versionsOf } from '#src/aviation/flights/flight-state.js';
import { HOUR, MINUTE } from '#src/aviation/instant.js';
import { LedgerEntry } from '#src/flights/news/ledger-entry.js';
import { Ledger } from '#src/flights/news/ledger.js';

const DEPARTURE = Date.parse('2024-03-05T15:00Z');
const NOW = DEPARTURE + 100 * HOUR;
const NAME = { carrier: 'UA', flightNumber: '464', origin: 'EWR', date: '2024-03-05' };

// Few values, so that items often agree, contradict each other at one instant, or return to an earlier value.
const timeNear = (instant) => fc.integer({ min: 0, max: 3 }).map((step) => instant + step * 20 * MINUTE);
const KNOWN_AT = [-9, -6, -3, 0, 3, 6].map((hours) => DEPARTURE + hours * HOUR);
const FACTS = {
  scheduledDeparture: timeNear(DEPARTURE),
  scheduledArrival: timeNear(DEPARTURE + 3 * HOUR),
  tailNumber: fc.constantFrom('N1', 'N2'),
  estimatedDeparture: timeNear(DEPARTURE),
  actualDeparture: timeNear(DEPARTURE),
  departureDelayMinutes: fc.constantFrom(-5, 0, 40),
  actualArrival: timeNear(DEPARTURE + 3 * HOUR),
  arrivalDelayMinutes: fc.constantFrom(-5, 0, 40),
  cancelled: fc.boolean(),
  diverted: fc.boolean(),
  nasDelayMinutes: fc.constantFrom(0, 20),
};
const facts = fc
  .subarray(Object.keys(FACTS), { minLength: 1, maxLength: 3 })
  .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, FACTS[name]]))));
const source = fc.constantFrom({ source: 'feed', importId: null }, { source: 'import', importId: 1 });

const byDate = fc
  .tuple(facts, fc.constantFrom(...KNOWN_AT.slice(1)), fc.constantFrom('ORD', null), source)
  .map(([facts, knownAt, destination, source]) => ({
    ...NAME,
    ...source,
    namedBy: 'date',
    destination,
    knownAt,
    facts: destination && facts.scheduledDeparture ? { ...facts, usualDurationMinutes: 140 } : { ...facts },
  }));
const firstSchedule = fc.tuple(fc.constantFrom('date', 'schedule'), source).map(([namedBy, source]) => ({
  ...NAME,
  ...source,
  namedBy,
  destination: 'ORD',
  knownAt: KNOWN_AT[0],
  facts: { scheduledDeparture: DEPARTURE, scheduledDurationMinutes: 150 },
}));

/** Each batch gets a new ledger that holds what the ones before it stored, as the writer does with the database. */
function stored(batches) {
  const flights = new Map();
  let [waiting, lastId, receivedAt] = [[], 0, NOW];
  const saved = (news) => news.map((item) => ({ ...item, id: item.id ?? ++lastId }));
  for (const batch of batches) {
    const ledger = new Ledger({ now: ++receivedAt });
    for (const { id, name, date, news } of flights.values())
      ledger.hold(new LedgerEntry(id, name, date).restore(news, true));
    for (const item of waiting) ledger.holdWaiting(item);
    const receipt = ledger.addAll(batch.map((item) => ({ ...item, receivedAt })));
    expect(receipt.refusals).toEqual([]);
    expect(receipt.duplicates).toBeGreaterThanOrEqual(0);
    for (const flight of ledger.touched) flights.set(flight.id, { ...flight, news: saved(flight.news) });
    const adopted = new Set([...flights.values()].flatMap(({ news }) => news.map(({ id }) => id)));
    waiting = [...waiting.filter(({ id }) => !adopted.has(id)), ...saved(ledger.newlyWaiting)];
  }
  return {
    waiting,
    flights: [...flights.values()].map(({ name, date, news, state }) => {
      const versions = versionsOf(name, news);
      const past = KNOWN_AT.map((asOf) => stateAt(name, news, asOf));
      expect(KNOWN_AT.map((asOf) => versions.findLast(({ from }) => from <= asOf)?.flight)).toEqual(past);
      return { date, state, past, items: news.length };
    }),
  };
}

it('gives one flight with the same past and present, in whatever order, batches and repeats its news comes', () => {
  const deliveries = fc.tuple(firstSchedule, fc.array(byDate, { maxLength: 10 })).chain(([first, rest]) => {
    const story = [first, ...rest];
    const shuffled = fc.shuffledSubarray([...story, ...story], { minLength: 2 * story.length });
    return fc.tuple(fc.constant(story), shuffled, fc.integer({ min: 1, max: 6 }));
  });
  fc.assert(
    fc.property(deliveries, ([story, shuffled, size]) => {
      const expected = stored([story]);
      expect(expected).toMatchObject({ waiting: [], flights: [{ date: NAME.date }] });
      const batches = shuffled.flatMap((_, at) => (at % size === 0 ? [shuffled.slice(at, at + size)] : []));
      expect(stored(batches)).toEqual(expected);
    }),
    { seed: 14, numRuns: 500 },
  );
});

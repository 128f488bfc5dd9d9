import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ALL_INPUTS } from '#src/aviation/features/availability.js';
import { FeatureBuilder } from '#src/aviation/features/feature-builder.js';
import { feedStateOf } from '#src/aviation/features/feed-state.js';
import { hasUnusedEstimate } from '#src/aviation/features/groups/estimates.js';
import { queryAsKnown } from '#src/aviation/features/query-as-known.js';
import { queryAhead } from '#src/aviation/features/query.js';
import { ScheduleProfiler } from '#src/aviation/features/schedule-profile.js';
import { idOf } from '#src/aviation/flights/identity.js';
import { matchesColumn } from '#src/training/experiments/feature-names.js';
import { newsWorlds, OWN, storedFlights } from './arbitrary-news.ts';
import { at, builder, featuresOf, flight, item, newsOf, NOW, query, timelineOf } from './world.ts';

const features = builder({ groups: ['network', 'aircraft'] });
const valuesOf = (data, fields = {}) => featuresOf(data, fields, features);
const WITHHELD = { availability: { ...ALL_INPUTS, feedLagMinutes: Infinity } };
const knownBy = (time, news) =>
  Object.fromEntries(
    Object.entries(news).map(([id, items]) => [id, items.filter(({ knownAt }) => knownAt <= time)]),
  );

describe('properties', () => {
  test('no news after asOf changes a feature, retired or current', () => {
    const seen = new Set();
    const property = fc.property(newsWorlds, (news) => {
      const timeline = timelineOf({ news });
      for (const asOf of [at(-95), NOW, at(0.5), at(60)]) {
        const known = timelineOf({ news: knownBy(asOf, news) });
        for (const fields of [{}, { tailNumber: 'N1', scheduledDeparture: at(140) }, WITHHELD]) {
          const values = valuesOf(timeline, { asOf, ...fields });
          expect(values).toEqual(valuesOf(known, { asOf, ...fields }));
          for (const { name, describe } of features.columns) {
            if (Number.isNaN(values[name])) continue;
            seen.add(name);
            if (asOf === NOW)
              expect(describe(values[name], query())).not.toMatch(/undefined|null|NaN|Infinity/);
          }
        }
      }
    });
    fc.assert(property, { seed: 5, numRuns: 25, endOnFailure: true });
    const ofNews = features.columns.filter(({ name }) => /rotation|estimate|slip/i.test(name));
    expect(ofNews.map(({ name }) => name).filter((name) => !seen.has(name))).toEqual([]);
  });

  test('a timeline that is changed step by step gives the rows of one built afresh', () => {
    const step = fc.tuple(fc.nat(29), fc.constantFrom('row', 'news', 'news', 'remove'), fc.nat(8));
    const pools = fc.array(storedFlights, { minLength: 30, maxLength: 30 });
    const property = fc.property(pools, fc.array(step, { minLength: 100, maxLength: 120 }), (pool, steps) => {
      const [timeline, held] = [timelineOf({}), new Map()];
      steps.forEach(([index, kind, count], done) => {
        const { id, row, items } = pool[index];
        const put = {
          row: ({ flights }) => flights.put(row),
          news: ({ flights }) => flights.putNews(id, items.slice(0, 1 + count)),
          remove: ({ flights }) => flights.remove(id),
        }[kind];
        put(timeline);
        if (kind === 'remove') held.delete(id);
        else held.set(id, put);
        if (done % 7) return;
        const fresh = timelineOf({});
        [...held.values()].reverse().forEach((putInto) => putInto(fresh));
        for (const fields of [{ tailNumber: 'N1' }, WITHHELD])
          expect(valuesOf(timeline, fields)).toEqual(valuesOf(fresh, fields));
        const ids = timeline.flights.idsScheduledIn({ from: at(-1000), to: at(1000) });
        expect(ids.sort()).toEqual([...held.keys()].sort());
      });
    });
    fc.assert(property, { seed: 5, numRuns: 12, endOnFailure: true });
  });
});

describe('stored flights', () => {
  const retime = item(-30.5, { scheduledDeparture: at(300) });
  const key = (minutes, fields = {}) => ({ ...OWN, scheduledDeparture: at(minutes), ...fields });

  test('a row that gains news keeps its id, and is found by either schedule in any spelling', () => {
    const { flights } = timelineOf({ flights: [OWN], news: newsOf(OWN, retime) });
    const stored = flights.byId(idOf(OWN));
    const name = { carrier: 'UAL', flightNumber: 'UA 0001' };
    expect(flights.find(name, { from: at(0), to: at(999) })).toEqual([stored]);
    expect(flights.find({ ...name, destination: 'ORD' }, { from: at(0), to: at(999) })).toEqual([]);
    expect([120, 300, 200].map((minutes) => flights.matching(key(minutes, name))?.id)).toEqual([
      stored.id,
      stored.id,
      undefined,
    ]);
    expect(flights.idsScheduledIn({ from: at(120), to: at(121) }, ['EWR'])).toEqual([idOf(OWN)]);
    expect(flights.idsScheduledIn({ from: at(121), to: at(300) })).toEqual([]);
    expect(stored.at(at(-2881))).toBeUndefined();
    expect(stored.at(retime.knownAt - 1).scheduledDeparture).toBe(at(120));
    expect(stored.at(retime.knownAt)).toMatchObject({ scheduledDeparture: at(300), date: '2024-07-02' });
    flights.remove(stored.id);
    expect([flights.byId(stored.id), flights.matching(key(300))]).toEqual([undefined, undefined]);
  });

  test('a change drops only the snapshots of its own days, and the same again drops none', () => {
    const data = { flights: [flight(-60)], news: newsOf(OWN, retime) };
    const timeline = timelineOf(data);
    const serial = () => feedStateOf(query(), timeline).snapshot.serial;
    const before = serial();
    timeline.flights.put(flight(-60));
    timeline.flights.putNews(idOf(OWN), structuredClone(data.news[idOf(OWN)]));
    for (const days of [-3, 2]) timeline.flights.put(flight(days * 1440, { carrier: 'ZZ' }));
    expect(serial()).toBe(before);
    timeline.flights.put(flight(-1500));
    expect(serial()).not.toBe(before);
  });

  test('a flight is asked about as it was known when it first came within the lead time', () => {
    const swap = item(100, { tailNumber: 'N2' });
    const inbounds = [flight(-60, { tailNumber: 'N1' }), flight(-50, { tailNumber: 'N2' })];
    const timeline = timelineOf({
      flights: inbounds,
      news: newsOf({ ...OWN, tailNumber: 'N1' }, retime, swap),
    });
    const final = query({ scheduledDeparture: at(300), scheduledArrival: at(540), tailNumber: 'N2' });
    const asked = (lead) => queryAsKnown(queryAhead(final, lead, ALL_INPUTS), timeline);
    expect(asked(200)).toMatchObject({
      asOf: at(-80),
      scheduledDeparture: at(120),
      scheduledArrival: at(360),
    });
    expect(asked(60)).toMatchObject({ asOf: at(240), scheduledDeparture: at(300) });
    expect(valuesOf(timeline, asked(200)).rotationTurnaroundMinutes).toBe(60);
    expect(valuesOf(timeline, asked(60)).rotationTurnaroundMinutes).toBe(230);
  });
});

describe('the inbound aircraft', () => {
  const earlier = flight(-300, { tailNumber: 'N1', departureDelayMinutes: 0, arrivalDelayMinutes: 0 });
  const inbound = flight(-60, { tailNumber: 'N1' });
  const withNews = (...items) =>
    valuesOf({ flights: [earlier], news: newsOf(inbound, ...items) }, { tailNumber: 'N1' });

  test('is not a leg that is known to be cancelled, except for retired features', () => {
    const skipped = { rotationTurnaroundMinutes: 300, presumedRotationTurnaroundMinutes: 300 };
    const kept = { inboundTurnaroundMinutes: 60, presumedInboundTurnaroundMinutes: 60 };
    const cancelled = item(-90, { cancelled: true });
    expect(withNews(cancelled)).toMatchObject({ ...skipped, ...kept });
    expect(withNews(cancelled, item(-5, { cancelled: false })).rotationTurnaroundMinutes).toBe(60);
    const history = { flights: [earlier, { ...inbound, cancelled: true }] };
    expect(valuesOf(history, { tailNumber: 'N1', asOf: at(-60) })).toMatchObject({ ...skipped, ...kept });
    expect(valuesOf(history, { tailNumber: 'N1', asOf: at(-61) }).rotationTurnaroundMinutes).toBe(60);
  });

  test('of a row of history is known from 180 minutes ahead, or from when the row was read', () => {
    const timeline = timelineOf({ flights: [inbound, { ...OWN, tailNumber: 'N1' }] });
    const ahead = (lead) => valuesOf(timeline, queryAhead(query({ tailNumber: 'N1' }), lead, ALL_INPUTS));
    expect(ahead(180).rotationTurnaroundMinutes).toBe(60);
    expect(ahead(181)).toMatchObject({ rotationTurnaroundMinutes: NaN, inboundTurnaroundMinutes: 60 });
    expect(valuesOf(timeline, { tailNumber: 'N1', asOf: at(-61) }).rotationTurnaroundMinutes).toBe(60);
    timeline.flights.put({ ...OWN, tailNumber: 'N1' }, at(-100));
    expect(ahead(181).rotationTurnaroundMinutes).toBe(60);
  });

  test('follows its estimates, and after a diversion only a new one', () => {
    expect(withNews(item(-70, { estimatedDeparture: at(30) }))).toMatchObject({
      rotationDepartureSlipMinutes: 90,
      rotationProjectedArrivalDelayMinutes: 90,
      inboundProjectedArrivalDelayMinutes: 0,
    });
    const diverted = [
      item(-60, { departureDelayMinutes: 0, estimatedArrival: at(55) }),
      item(-10, { diverted: true }),
    ];
    expect(withNews(...diverted)).toMatchObject({ rotationDiverted: 1, rotationProjectedDelayMinutes: NaN });
    expect(withNews(...diverted, item(-5, { estimatedArrival: at(200) }))).toMatchObject({
      rotationArrivalSlipMinutes: 140,
      rotationProjectedDelayMinutes: 115,
    });
  });

  test('has landed even if its delay is unknown', () => {
    const row = flight(-200, { tailNumber: 'N1', departureDelayMinutes: 0, actualArrival: at(-70) });
    expect(valuesOf({ flights: [row] }, { tailNumber: 'N1' })).toMatchObject({
      rotationStage: 2,
      inboundStage: 1,
    });
  });

  test('is learnt under the new names only, which the old ones stand for in an experiment', () => {
    const { columns } = FeatureBuilder.forTraining(features.settings, features.profile);
    expect(columns.filter(({ name }) => /inbound/i.test(name))).toEqual([]);
    const named = columns.filter((column) => matchesColumn('inboundSt*', column));
    expect(named.map(({ name }) => name)).toEqual(['rotationStage']);
  });
});

describe('estimates', () => {
  const estimate = { estimatedDeparture: at(165) };
  const other = (departsIn, carrier) => flight(departsIn, { origin: 'EWR', destination: 'ORD', carrier });
  const timeline = timelineOf({
    flights: [other(30, 'UA')],
    news: {
      ...newsOf(OWN, item(-20, estimate), item(-5, estimate)),
      ...newsOf(other(40, 'AA'), item(-9, { estimatedDeparture: at(90) })),
      ...newsOf(other(50, 'AA'), item(-9, { estimatedDeparture: at(55) })),
      ...newsOf(other(60, 'AA'), item(-9, { estimatedDeparture: at(99), cancelled: true })),
    },
  });

  test('give the slip of the flight, the airport and the carrier, unless the feed is withheld', () => {
    const expected = {
      estimateDepartureSlipMinutes: 45,
      estimateLeftMinutes: 165,
      estimateAgeMinutes: 20,
      originSlippingFlights: 2,
      originSlippingShare: 0.5,
      carrierSlippingFlights: 1,
    };
    expect(valuesOf(timeline)).toMatchObject(expected);
    const missing = Object.fromEntries(Object.keys(expected).map((name) => [name, NaN]));
    expect(valuesOf(timeline, WITHHELD)).toMatchObject(missing);
    expect(valuesOf({ flights: [OWN] })).toMatchObject(missing);
  });

  test('lapse when a retime overtakes them', () => {
    const news = newsOf(OWN, item(-20, estimate), item(-10, { scheduledDeparture: at(300) }));
    expect(valuesOf({ news }, { scheduledDeparture: at(300) }).estimateDepartureSlipMinutes).toBeNaN();
  });

  test('are unused once they are known, by a model without their columns', () => {
    expect(hasUnusedEstimate(query(), timeline, [{ name: 'carrier' }])).toBe(true);
    expect(hasUnusedEstimate(query(), timeline, features.columns)).toBe(false);
    expect(hasUnusedEstimate(query({ asOf: at(-21) }), timeline, [])).toBe(false);
  });
});

test('a model that learnt UAL also knows UA, and a new one learns only UA', () => {
  const profiler = new ScheduleProfiler();
  profiler.add(query({ carrier: 'UAL' }));
  const trained = FeatureBuilder.forTraining(builder().settings, profiler.finish());
  const data = { flights: [flight(-60, { tailNumber: 'N1', carrier: 'UAL' })] };
  featuresOf(data, { carrier: 'UAL' }, trained);
  expect(JSON.stringify(trained.stored)).not.toContain('UAL');

  const stored = JSON.parse(JSON.stringify(trained.stored).replaceAll('"UA', '"UAL'));
  stored.profile.turnMinutes = { UAL: { EWR: 55 } };
  const old = FeatureBuilder.restore(stored);
  const [icao, iata] = ['UAL', 'UA'].map((carrier) => featuresOf(data, { carrier, tailNumber: 'N1' }, old));
  expect(icao).toMatchObject({ carrier: 0, serviceRate: 0, rotationLastSlackMinutes: 10 });
  expect(iata).toEqual(icao);
  expect([old.profile.knowsCarrier('UA'), old.profile.usualTurnMinutes('UA', 'EWR')]).toEqual([true, 55]);
});

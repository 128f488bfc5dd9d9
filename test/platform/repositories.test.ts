import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { FlightRepository } from '#src/flights/flight.repository.js';
import { DataChangesService } from '#src/platform/changes/data-changes.service.js';
import { DataRevisionRepository } from '#src/platform/changes/data-revision.repository.js';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { TimelineModule } from '#src/timeline/timeline.module.js';
import { ForecastRepository } from '#src/weather/reports/forecast.repository.js';
import { ObservationRepository } from '#src/weather/reports/observation.repository.js';
import { storeFlights } from '../support/flights.ts';
import { ALL_TIME, collect, useStore } from '../support/store.ts';

const store = useStore();
beforeEach(() => store.clear());

const NOON = Date.parse('2024-01-31T12:00Z');
const HOUR = 3_600_000;
const nulls = (names) => Object.fromEntries(names.split(' ').map((name) => [name, null]));

const flight = (values = {}) => ({
  ...{ carrier: 'UA', flightNumber: '1', origin: 'EWR', destination: 'ORD' },
  ...{ scheduledDeparture: NOON, scheduledArrival: NOON + 2 * HOUR },
  ...{ cancelled: false, diverted: false, arrivalEstimated: false },
  ...nulls(
    'tailNumber distanceMiles departureDelayMinutes arrivalDelayMinutes actualArrival weatherDelayMinutes',
  ),
  ...nulls('nasDelayMinutes carrierDelayMinutes securityDelayMinutes lateAircraftDelayMinutes'),
  ...values,
});

const observation = (values = {}) => ({
  ...{ station: 'KEWR', observedAt: NOON, special: false, corrected: false },
  ...nulls('temperatureC dewPointC humidityPercent altimeterHpa precipitationMm windKnots gustKnots rawText'),
  ...nulls('windDirectionDegrees visibilityMiles skyCover cloudBaseFeet ceilingFeet weatherCodes'),
  ...values,
});

const flights = () => store.get(FlightRepository);

describe('flights', () => {
  it('come back as they were stored', async () => {
    const optional = (value) => fc.option(value, { freq: 3 });
    const values = fc.record({
      carrier: optional(fc.string({ minLength: 1, unit: fc.constantFrom(..."Aé'\\😀") })),
      scheduledDeparture: fc.constantFrom(Date.UTC(1999, 11, 31, 23, 59), NOON, Date.UTC(2099, 0)),
      distanceMiles: optional(fc.double({ min: 1, max: 1e4, noNaN: true })),
      arrivalDelayMinutes: optional(fc.integer()),
      diverted: fc.boolean(),
    });
    const rows = fc
      .sample(values, { seed: 4, numRuns: 500 })
      .map((each, at) => flight({ ...each, flightNumber: String(at) }));
    await storeFlights(store, rows);
    expect((await store.flights()).sort((a, b) => a.flightNumber - b.flightNumber)).toEqual(rows);
  });

  it('stream once each and in order, across pages, months and equal times', async () => {
    const rows = Array.from({ length: 21_000 }, (_, at) =>
      flight({
        flightNumber: String(at),
        origin: at % 3 ? 'EWR' : 'JFK',
        scheduledDeparture: NOON + (at % 4) * 8 * HOUR,
      }),
    );
    await storeFlights(store, rows);
    const stored = await store.flights();
    expect(new Set(stored.map(({ flightNumber }) => flightNumber)).size).toBe(21_000);
    expect(stored).toHaveLength(21_000);
    const departures = stored.map(({ scheduledDeparture }) => scheduledDeparture);
    expect(departures).toEqual(departures.toSorted((a, b) => a - b));
    expect(await collect(flights().stream({ from: NOON, to: NOON + 8 * HOUR }, ['JFK', "'"]))).toHaveLength(
      1750,
    );
    expect(await flights().recentAirports()).toEqual(['ORD', 'EWR', 'JFK']);
  });

  it('merge to the same row in any order, in one batch or many', async () => {
    const parts = [
      { tailNumber: 'N1', arrivalEstimated: true, scheduledArrival: NOON + HOUR },
      { departureDelayMinutes: -4, weatherDelayMinutes: 0 },
      { departureDelayMinutes: 0 },
      { actualArrival: NOON + 3 * HOUR, arrivalEstimated: true, weatherDelayMinutes: 60 },
    ];
    const orders = fc.sample(fc.shuffledSubarray(parts, { minLength: 4 }), { seed: 4, numRuns: 20 });
    const rowsOf = (order, at) => order.map((part) => flight({ ...part, flightNumber: String(at) }));
    const rows = orders.map(rowsOf);
    await storeFlights(store, rows.slice(0, 10).flat());
    for (const step of parts.keys())
      await storeFlights(
        store,
        rows.slice(10).map((order) => order[step]),
      );
    const merged = {
      tailNumber: 'N1',
      departureDelayMinutes: -4,
      arrivalDelayMinutes: 60,
      weatherDelayMinutes: 60,
    };
    expect(await store.flights()).toMatchObject(
      orders.map(() => ({ ...merged, scheduledArrival: NOON + 2 * HOUR })),
    );
  });

  it('lose nothing to writers that meet on one flight in a new month', async () => {
    const parts = [
      { tailNumber: 'N1' },
      { distanceMiles: 719 },
      { departureDelayMinutes: 5 },
      { nasDelayMinutes: 2 },
    ];
    await Promise.all(
      parts.map((part) => storeFlights(store, [flight({ ...part, scheduledDeparture: Date.UTC(2011, 4) })])),
    );
    expect(await store.flights()).toMatchObject([Object.assign({}, ...parts)]);
  });

  it('are summed up', async () => {
    await storeFlights(store, [
      flight({ arrivalDelayMinutes: 3, weatherDelayMinutes: 0, nasDelayMinutes: 0, tailNumber: 'N1' }),
      flight({
        scheduledDeparture: NOON + HOUR,
        arrivalDelayMinutes: 9,
        diverted: true,
        departureDelayMinutes: 1,
      }),
    ]);
    expect(await flights().summary()).toEqual({
      ...{ count: 2, firstDeparture: NOON, lastDeparture: NOON + HOUR },
      ...{ withOutcome: 1, withCauses: 1, withTailNumber: 1, withDepartureDelay: 1 },
    });
  });

  it('stay as they were for a reader of one snapshot', async () => {
    await storeFlights(store, [flight()]);
    await store.get(Database).transaction(
      async (snapshot) => {
        await flights().in(snapshot).summary(ALL_TIME);
        await storeFlights(store, [flight({ scheduledDeparture: Date.UTC(2032, 0) })]);
        expect(await collect(flights().in(snapshot).stream(ALL_TIME))).toEqual([flight()]);
      },
      { snapshot: true },
    );
  });
});

describe('reports', () => {
  async function afterBothOrders(a, b) {
    const other = (report) => ({ ...report, station: 'KJFK' });
    for (const batch of [
      [a, other(b)],
      [b, other(a)],
    ])
      await store.get(ObservationRepository).upsert(batch);
    const [first, second] = await store.observations();
    expect(other(first)).toEqual(second);
    return first;
  }

  it('are replaced by their correction', async () => {
    const correction = observation({ corrected: true, windKnots: 5, rawText: 'COR' });
    expect(
      await afterBothOrders(observation({ windKnots: 50, gustKnots: 60, rawText: 'A' }), correction),
    ).toEqual(correction);
  });

  it('lose nothing to a poorer copy', async () => {
    const full = observation({
      temperatureC: 10.6,
      skyCover: 'FEW',
      ceilingFeet: 900,
      weatherCodes: 'RA',
      rawText: 'A',
    });
    const poor = observation({ temperatureC: 11, skyCover: 'FEW', weatherCodes: '', humidityPercent: 80 });
    expect(await afterBothOrders(full, poor)).toEqual({ ...full, humidityPercent: 80 });
  });

  it('of forecasts keep their correction too', async () => {
    const forecasts = store.get(ForecastRepository);
    const forecast = {
      station: 'KEWR',
      issuedAt: NOON,
      validFrom: NOON,
      validTo: NOON + HOUR,
      periods: [],
      corrected: false,
      rawText: 'A',
    };
    const correction = {
      ...forecast,
      corrected: true,
      periods: [{ kind: 'prevailing', windKnots: 9 }],
      rawText: 'COR',
    };
    for (const each of [forecast, correction]) await forecasts.upsert([each]);
    expect(await forecasts.upsert([forecast, correction])).toEqual({ stored: 0, duplicates: 2 });
    expect(await collect(forecasts.stream(ALL_TIME, ['KEWR']))).toEqual([correction]);
  });
});

describe('changes', () => {
  it('reach this process before the write returns, and another soon after, once each', async () => {
    const other = await openContext([TimelineModule], { databaseUrl: store.url });
    const [here, there] = [[], []];
    await other.get(DataChangesService).subscribe((change) => there.push(change));
    const unsubscribe = await store
      .get(DataChangesService)
      .subscribe(async (change) => here.push([change, (await store.flights()).length]));
    try {
      const revision = await store.get(DataRevisionRepository).current();
      const change = { kind: 'flights', from: NOON, to: NOON + 1, airports: ['EWR'] };
      await storeFlights(store, [flight()]);
      expect(here).toEqual([[change, 1]]);
      await storeFlights(store, [flight()]);
      await store
        .get(ObservationRepository)
        .upsert(Array.from({ length: 2000 }, (_, at) => observation({ station: `K${at}` })));
      await expect.poll(() => there).toEqual([change, { kind: 'observations', from: NOON, to: NOON + 1 }]);
      expect(here).toHaveLength(2);
      expect(await store.get(DataRevisionRepository).current()).toBe(revision + 2);
    } finally {
      unsubscribe();
      await other.close();
    }
  });

  it('in an open transaction do not hold up other writers', async () => {
    const later = (flightNumber) => flight({ flightNumber, scheduledDeparture: Date.UTC(2033, 0) });
    await store.get(Database).transaction(async (transaction) => {
      await storeFlights(store, [flight()], transaction);
      await storeFlights(store, [later('2')]);
      await storeFlights(store, [later('3')], transaction);
    });
    expect(await store.flights()).toHaveLength(3);
  });
});

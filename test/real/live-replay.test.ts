import path from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { departedAt, landedAt } from '#src/aviation/flight.js';
import { DAY, MINUTE } from '#src/aviation/instant.js';
import { spanFor } from '#src/aviation/timeline/timeline.js';
import { FlightRepository } from '#src/flights/flight.repository.js';
import { openContext } from '#src/platform/context.js';
import { TimelineModule } from '#src/timeline/timeline.module.js';
import { ObservationRepository } from '#src/weather/reports/observation.repository.js';
import { backtest } from '../support/backtest.ts';
import { createDatabase } from '../support/database.ts';
import { realData, scratchFolder } from '../support/files.ts';
import { iso, scheduleOf } from '../support/prediction.ts';
import { flightcastJson, startServer } from '../support/program.ts';

const REPLAYED = { from: Date.parse('2024-09-08T00:00Z'), to: Date.parse('2024-09-09T00:00Z') };
// Not a round number, so that questions fall at all minutes of the hour.
const STEP = 23 * MINUTE;
const LEAD = 120 * MINUTE;

// When history counts these as known.
const cancelledAt = (flight) => (flight.cancelled ? flight.scheduledDeparture : Infinity);
const divertedAt = (flight) =>
  flight.diverted
    ? flight.arrivalDelayMinutes === null
      ? flight.scheduledArrival
      : landedAt(flight)
    : Infinity;

let archive, run;
beforeAll(async () => {
  archive = { DATABASE_URL: await createDatabase() };
  await flightcastJson(['import', realData('us-2024-09')], archive);
  run = await flightcastJson(['train', '--set', 'train.sliceRows=0'], archive);
}, 600_000);

test('the default experiment is accurate and calibrated on us-2024-09', () => {
  expect(run.holdout.aucRoc).toBeGreaterThan(0.785);
  expect(run.holdout.calibrationError).toBeLessThan(0.03);
});

test('a day pushed through the live routes in time order gets the probabilities of the backtest', async () => {
  const live = { DATABASE_URL: await createDatabase(), FLIGHTCAST_MAX_DELAY_MS: '60000' };
  const bundle = path.join(scratchFolder(), 'default.zip');
  await flightcastJson(['models', 'export', 'default', bundle], archive);
  await flightcastJson(['models', 'import', 'default', bundle], live);
  const server = await startServer(live);
  onTestFinished(() => server.stop());
  async function push(route, field, items) {
    for (let start = 0; start < items.length; start += 2000) {
      const { status, body } = await server.post(route, { [field]: items.slice(start, start + 2000) });
      if (status >= 300) throw new Error(JSON.stringify(body));
    }
  }

  const { flights, observations } = await archived(spanFor(REPLAYED));
  await push(
    '/v1/flights',
    'flights',
    flights.map((flight) => ({ ...scheduleOf(flight), tailNumber: flight.tailNumber })),
  );
  const asked = new Map();
  const answers = [];
  for (let before = -Infinity, now = REPLAYED.from; now < REPLAYED.to; before = now, now += STEP) {
    const isNews = (time) => time > before && time <= now;
    const reported = (timeOf, field, value = undefined) =>
      flights
        .filter((flight) => isNews(timeOf(flight)))
        .map((flight) => ({ ...scheduleOf(flight), [field]: value ?? iso(timeOf(flight)) }));
    await push('/v1/flights', 'flights', [
      ...reported(departedAt, 'actualDeparture'),
      ...reported(landedAt, 'actualArrival'),
      ...reported(cancelledAt, 'cancelled', true),
      ...reported(divertedAt, 'diverted', true),
    ]);
    await push(
      '/v1/weather',
      'reports',
      observations.filter(({ observedAt }) => isNews(observedAt)).map(asMetar),
    );

    const due = flights.filter(
      ({ scheduledDeparture }) => scheduledDeparture >= now + LEAD && scheduledDeparture < now + LEAD + STEP,
    );
    for (const flight of due) asked.set(flight, (flight.scheduledDeparture - now) / MINUTE);
    const { body } = await server.post('/v1/predictions/batch', {
      flights: due.map((flight) => ({ ...scheduleOf(flight), asOf: iso(now) })),
    });
    answers.push(...body.results.map(({ probability }) => probability));
  }

  const { own } = await backtest(archive.DATABASE_URL, [...asked.keys()], (flight) => asked.get(flight));
  expect(answers.length).toBeGreaterThan(15_000);
  expect(
    [...asked.keys()].filter((_, index) => !(Math.abs(answers[index] - own[index]) < 1e-5)).slice(0, 3),
  ).toEqual([]);
});

async function archived(span) {
  const context = await openContext([TimelineModule], { databaseUrl: archive.DATABASE_URL, home: '' });
  const all = async (batches) => {
    let rows = [];
    for await (const batch of batches) rows = rows.concat(batch);
    return rows;
  };
  const flights = await all(context.get(FlightRepository).stream(span.flights));
  const observations = await all(
    context.get(ObservationRepository).stream({ ...span.observations, to: REPLAYED.from + DAY }),
  );
  await context.close();
  return { flights, observations };
}

/** The archive holds decoded columns only, so each report is written out again, under its date. */
function asMetar({
  station,
  observedAt,
  windKnots,
  gustKnots,
  visibilityMiles,
  weatherCodes,
  temperatureC,
  dewPointC,
  precipitationMm,
}) {
  const digits = (value, width) => String(Math.round(Math.abs(value))).padStart(width, '0');
  const tenths = (degrees) => (degrees === null ? '' : Number(degrees < 0) + digits(10 * degrees, 3));
  const miles = (whole, sixteenths) =>
    [whole || (sixteenths ? '' : '0'), sixteenths ? `${sixteenths}/16` : ''].join(' ').trim();
  const time = iso(observedAt);
  const groups = [
    station,
    `${time.slice(8, 16).replace(/\D/g, '')}Z`,
    windKnots !== null && `VRB${digits(windKnots, 2)}${gustKnots ? `G${digits(gustKnots, 2)}` : ''}KT`,
    visibilityMiles !== null &&
      `${miles(Math.floor(visibilityMiles), Math.round((visibilityMiles % 1) * 16))}SM`,
    weatherCodes,
    'RMK AO2',
    precipitationMm && `P${digits(precipitationMm / 0.254, 4)}`,
    temperatureC !== null && `T${tenths(temperatureC)}${tenths(dewPointC)}`,
  ];
  return `${time.slice(0, 16).replaceAll('-', '/').replace('T', ' ')}\n${groups.filter(Boolean).join(' ')}`;
}

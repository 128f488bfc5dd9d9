import { AirportDirectory } from '#src/aviation/airports/airport-directory.js';
import { DAY, HOUR, MINUTE } from '#src/aviation/instant.js';
import { Random } from '#src/ml/random.js';
import { openContext } from '#src/platform/context.js';
import { TimelineModule } from '#src/timeline/timeline.module.js';
import { ObservationRepository } from '#src/weather/reports/observation.repository.js';
import { copyOfPrepared } from './database.ts';
import { storeFlights } from './flights.ts';
import { flightcastJson } from './program.ts';

export const SYNTHETIC_AIRPORTS = ['EWR', 'ORD', 'ATL', 'DFW', 'DEN', 'IAH'];
export const SYNTHETIC_CARRIERS = ['UA', 'AA', 'DL'];
export const SYNTHETIC_START = Date.UTC(2023, 5, 1);
export const SYNTHETIC_DAYS = 20;
const LEGS_A_DAY = 5;

/** A routine report of fine weather, with any changes. */
export function observation(station, observedAt, changes = {}) {
  return {
    station,
    observedAt,
    temperatureC: 20,
    dewPointC: 10,
    humidityPercent: 53,
    altimeterHpa: 1015,
    precipitationMm: 0,
    windKnots: 6,
    gustKnots: null,
    windDirectionDegrees: 270,
    visibilityMiles: 10,
    skyCover: 'FEW',
    cloudBaseFeet: 8000,
    ceilingFeet: null,
    weatherCodes: '',
    special: false,
    corrected: false,
    rawText: null,
    ...changes,
  };
}

const STORM = {
  visibilityMiles: 1,
  skyCover: 'OVC',
  cloudBaseFeet: 600,
  ceilingFeet: 600,
  weatherCodes: '+TSRA',
  precipitationMm: 8,
  gustKnots: 35,
};

function makeWeather(random, start, days) {
  const directory = new AirportDirectory();
  const observations = [];
  const storms = new Set();
  for (const code of SYNTHETIC_AIRPORTS) {
    const [station] = directory.find(code).stations;
    for (let hour = start, isStormy = false; hour < start + (days + 1) * DAY; hour += HOUR) {
      isStormy = random.next() < (isStormy ? 0.88 : 0.015);
      if (isStormy) storms.add(`${code} ${hour}`);
      const noise = { temperatureC: 15 + random.below(12), windKnots: random.below(15) };
      observations.push(observation(station, hour - 9 * MINUTE, { ...noise, ...(isStormy && STORM) }));
    }
  }
  return { observations, isStormy: (code, time) => storms.has(`${code} ${Math.floor(time / HOUR) * HOUR}`) };
}

/**
 * Aircraft that fly the same legs every day, and hourly weather. Storms at either end, late inbound aircraft and
 * the carrier AA make flights late, so each group of features has something to find.
 */
export function syntheticHistory({
  seed = 1,
  start = SYNTHETIC_START,
  days = SYNTHETIC_DAYS,
  aircraft = 42,
} = {}) {
  const random = new Random(seed);
  const { observations, isStormy } = makeWeather(random, start, days);
  const sometimes = (chance, least, most) =>
    random.next() < chance ? least + random.below(most - least) : 0;
  const airportAt = (tail, leg) =>
    SYNTHETIC_AIRPORTS[(tail + leg * (1 + (tail % 5))) % SYNTHETIC_AIRPORTS.length];
  const flights = [];
  for (let day = 0; day < days; day++) {
    for (let tail = 0; tail < aircraft; tail++) {
      const carrier = SYNTHETIC_CARRIERS[Math.floor(tail / 2) % SYNTHETIC_CARRIERS.length];
      for (let leg = 0, inboundDelay = 0; leg < LEGS_A_DAY; leg++) {
        const [origin, destination] = [airportAt(tail, leg), airportAt(tail, leg + 1)];
        const scheduledDeparture = start + day * DAY + 11 * HOUR + (4 * tail + 160 * leg) * MINUTE;
        const scheduledArrival = scheduledDeparture + (105 + (tail % 3) * 5) * MINUTE;
        const late = Math.max(0, inboundDelay - 20);
        const weather = sometimes(isStormy(origin, scheduledDeparture) ? 0.7 : 0, 20, 130);
        const nas = sometimes(isStormy(destination, scheduledArrival) ? 0.6 : 0.03, 5, 80);
        const own = sometimes(carrier === 'AA' ? 0.12 : 0.04, 10, 90);
        const delay = (inboundDelay = late + weather + nas + own || -random.below(12));
        const cause = (minutes) => (delay >= 15 ? minutes : 0);
        const cancelled = leg === LEGS_A_DAY - 1 && random.next() < 0.04;
        flights.push({
          carrier,
          flightNumber: String(100 + tail * LEGS_A_DAY + leg),
          origin,
          destination,
          scheduledDeparture,
          scheduledArrival,
          tailNumber: `N${100 + tail}${carrier}`,
          distanceMiles: null,
          departureDelayMinutes: cancelled ? null : late + weather + own,
          arrivalDelayMinutes: cancelled ? null : delay,
          cancelled,
          diverted: false,
          weatherDelayMinutes: cause(weather),
          nasDelayMinutes: cause(nas),
          carrierDelayMinutes: cause(own),
          securityDelayMinutes: 0,
          lateAircraftDelayMinutes: cause(late),
        });
      }
    }
  }
  return { flights, observations };
}

export async function storeHistory(databaseUrl, { flights = [], observations = [] }) {
  const context = await openContext([TimelineModule], { databaseUrl, home: '' });
  try {
    await storeFlights(context, flights);
    await context.get(ObservationRepository).upsert(observations);
  } finally {
    await context.close();
  }
}

/** The address of a new database that holds `syntheticHistory()`. */
export function syntheticDatabase() {
  return copyOfPrepared('synthetic', (url) => storeHistory(url, syntheticHistory()));
}

/** Flags of `flightcast train` that make any boosted experiment take a second or two. */
export const SMALL_MODEL = [
  'model={modelType: xgboost, hyperparameters: {maxIter: 40, maxDepth: 4, stepSize: 0.15}}',
  'train.sliceRows=200',
].flatMap((setting) => ['--set', setting]);

/** As `syntheticDatabase`, with run 1 and a small version 1 of `default` serving. */
export function trainedDatabase() {
  return copyOfPrepared('synthetic_trained', async (url) => {
    await storeHistory(url, syntheticHistory());
    await flightcastJson(['train', ...SMALL_MODEL], { DATABASE_URL: url });
  });
}

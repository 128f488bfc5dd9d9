import { ALL_INPUTS } from '#src/aviation/features/availability.js';
import { FeatureBuilder } from '#src/aviation/features/feature-builder.js';
import { ScheduleProfiler } from '#src/aviation/features/schedule-profile.js';
import { idOf } from '#src/aviation/flights/identity.js';
import { MINUTE } from '#src/aviation/instant.js';
import { Timeline } from '#src/aviation/timeline/timeline.js';

const airport = (code, timeZone, latitude, longitude) => ({
  code,
  timeZone,
  latitude,
  longitude,
  stations: [`K${code}`],
});
export const AIRPORTS = {
  EWR: airport('EWR', 'America/New_York', 40.69, -74.17),
  ORD: airport('ORD', 'America/Chicago', 41.98, -87.9),
  DEN: airport('DEN', 'America/Denver', 39.86, -104.67),
};

/** The `asOf` of every query here: 12:00 in Newark. */
export const NOW = Date.parse('2024-07-02T16:00Z');
export const at = (minutesFromNow) => NOW + minutesFromNow * MINUTE;

export function flight(departsIn, fields = {}) {
  return {
    carrier: 'UA',
    flightNumber: String(5000 + departsIn),
    origin: 'ORD',
    destination: 'EWR',
    scheduledDeparture: at(departsIn),
    scheduledArrival: at(departsIn + 120),
    tailNumber: null,
    departureDelayMinutes: null,
    arrivalDelayMinutes: null,
    ...fields,
  };
}

/** An item of the feed, known `minutesFromNow`. The flight's name comes from the id that it is put under. */
export function item(minutesFromNow, facts, namedBy = 'id') {
  const knownAt = at(minutesFromNow);
  return {
    date: '2024-07-02',
    namedBy,
    knownAt,
    facts,
    source: 'feed',
    importId: null,
    receivedAt: at(9999),
  };
}

/** The news of one flight by its id: its schedule and tail, known two days ago, and then `items`. */
export function newsOf(row, ...items) {
  const { scheduledDeparture, scheduledArrival, tailNumber } = row;
  const first = item(-2880, { scheduledDeparture, scheduledArrival, tailNumber: tailNumber ?? undefined });
  return { [idOf(row)]: [first, ...items] };
}

const CLEAR = {
  windKnots: 5,
  gustKnots: null,
  windDirectionDegrees: 200,
  visibilityMiles: 10,
  skyCover: 'CLR',
  cloudBaseFeet: null,
  ceilingFeet: null,
  weatherCodes: '',
};

export function observation(station, minutesFromNow, fields = {}) {
  return {
    ...CLEAR,
    station,
    observedAt: at(minutesFromNow),
    temperatureC: 20,
    humidityPercent: 50,
    altimeterHpa: 1015,
    precipitationMm: 0,
    special: false,
    ...fields,
  };
}

export function period(kind, from, to, fields = {}) {
  return { ...CLEAR, kind, from: at(from), to: at(to), probabilityPercent: null, ...fields };
}

export function timelineOf({ flights = [], news = {}, observations = [], forecasts = [] }) {
  const timeline = new Timeline();
  flights.forEach((item) => timeline.flights.put(item));
  Object.entries(news).forEach(([id, items]) => timeline.flights.putNews(id, items));
  observations.forEach((item) => timeline.putObservation(item));
  forecasts.forEach((item) => timeline.putForecast(item));
  return timeline;
}

export function query(fields = {}) {
  return {
    carrier: 'UA',
    flightNumber: '1',
    tailNumber: null,
    origin: AIRPORTS.EWR,
    destination: AIRPORTS.DEN,
    scheduledDeparture: at(120),
    scheduledArrival: at(360),
    asOf: NOW,
    availability: ALL_INPUTS,
    ...fields,
  };
}

export function builder(settings = {}) {
  const groups = ['schedule', 'weather', 'history', 'network', 'aircraft'];
  const profiler = new ScheduleProfiler();
  profiler.add(query());
  return FeatureBuilder.withRetired(
    { groups, timing: 'live', weatherOriginDepthHours: 4, weatherDestinationDepthHours: 4, ...settings },
    profiler.finish(),
  );
}

/** Feature values by name. */
export function featuresOf(data, fields = {}, features = builder()) {
  const row = new Float32Array(features.columns.length);
  features.write(query(fields), data instanceof Timeline ? data : timelineOf(data), row);
  return Object.fromEntries(features.columns.map(({ name }, column) => [name, row[column]]));
}

// Made-up flights and weather, as the text of files. Fixed dates keep a record independent of the day it is read.

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const START = Date.UTC(2023, 5, 1);
const DAYS = 12;
const AIRPORTS = ['EWR', 'ORD', 'ATL'];
const CARRIERS = ['UA', 'AA', 'DL'];
const AIRCRAFT = 9;
const LEGS_A_DAY = 4;

const range = (length) => Array.from({ length }, (_, index) => index);
const instant = (time) => new Date(time).toISOString();
/** Day, hour and minute, as a report gives them. */
const stamp = (time) => instant(time).slice(8, 16).replace(/\D/g, '');

/** A number from 0 to 1 that looks random, and depends only on the arguments. */
function noise(...keys) {
  const hash = keys.reduce((sum, key) => Math.imul(sum ^ (sum >>> 15) ^ key, 0x9e3779b1), 0x85ebca6b);
  return (Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> 0) / 2 ** 32;
}

const isStormy = (airport, time) => noise(airport, Math.floor((time - START) / (4 * HOUR))) < 0.15;

function legsOf(day, aircraft) {
  const carrier = CARRIERS[Math.floor(aircraft / 3)];
  let arrivalDelay = 0;
  return range(LEGS_A_DAY).map((leg) => {
    const [origin, destination] = [leg, leg + 1].map((stop) => (aircraft + stop) % AIRPORTS.length);
    const departure = START + day * DAY + 11 * HOUR + (15 * aircraft + 170 * leg) * MINUTE;
    const arrival = departure + 120 * MINUTE;
    const draw = (cause, most) => Math.floor(most * noise(day, aircraft, leg, cause));
    const inbound = Math.max(0, arrivalDelay - 25);
    const weather = isStormy(origin, departure) ? draw(1, 140) : 0;
    const airspace = isStormy(destination, arrival) ? draw(2, 60) : 0;
    const own = draw(3, 100) < (carrier === 'AA' ? 15 : 5) ? draw(4, 80) : 0;
    arrivalDelay = inbound + weather + airspace + own || -draw(5, 12);
    const isLast = leg === LEGS_A_DAY - 1;
    const [cancelled, diverted] = [isLast && draw(6, 100) < 4, isLast && draw(6, 100) > 96];
    const cause = (minutes) => (arrivalDelay >= 15 && !cancelled && !diverted ? minutes : null);
    return {
      carrier,
      flightNumber: String(100 + aircraft * LEGS_A_DAY + leg),
      origin: AIRPORTS[origin],
      destination: AIRPORTS[destination],
      scheduledDeparture: instant(departure),
      scheduledArrival: instant(arrival),
      tailNumber: `N${100 + aircraft}${carrier}`,
      distanceMiles: 600 + 70 * origin,
      departureDelayMinutes: cancelled ? null : inbound + weather + own,
      arrivalDelayMinutes: cancelled || diverted ? null : arrivalDelay,
      cancelled,
      diverted,
      weatherDelayMinutes: cause(weather),
      nasDelayMinutes: cause(airspace),
      carrierDelayMinutes: cause(own),
      securityDelayMinutes: cause(0),
      lateAircraftDelayMinutes: cause(inbound),
    };
  });
}

const flightsOn = (day) => range(AIRCRAFT).flatMap((aircraft) => legsOf(day, aircraft));
const csvOf = (flights) =>
  [Object.keys(flights[0]), ...flights.map(Object.values)].map((cells) => `${cells.join()}\n`).join('');

/** All days but the last, and one row that an import must set aside. */
export function flightFile() {
  const flights = range(DAYS - 1).flatMap(flightsOn);
  return csvOf([...flights, { ...flights[0], scheduledDeparture: 'soon, or «later»' }]);
}

export const lastDayFlights = () => flightsOn(DAYS - 1);
export const lastDayFile = () => csvOf(lastDayFlights());

function reportsAt(airport, hour) {
  const time = START + hour * HOUR;
  const station = `K${AIRPORTS[airport]}`;
  const draw = (part, least, most) => least + Math.floor((most - least) * noise(airport, hour, part));
  const sky = (at) =>
    isStormy(airport, at) ? '24022G35KT 1SM +TSRA OVC006' : `270${draw(1, 10, 16)}KT 10SM FEW080`;
  const air = `${draw(2, 18, 28)}/${draw(3, 10, 17)} A${draw(4, 2980, 3010)}`;
  const metar = `METAR ${station} ${stamp(time + 51 * MINUTE)}Z ${sky(time)} ${air}`;
  if (hour % 12 !== 8) return [metar];
  const validity = [time, time + DAY].map((end) => stamp(end).slice(0, 4)).join('/');
  const changes = [4, 8, 12].map((later) => `FM${stamp(time + later * HOUR)} ${sky(time + later * HOUR)}`);
  return [metar, `TAF ${station} ${stamp(time)}Z ${validity} ${sky(time)} ${changes.join(' ')}`];
}

/** Hourly METARs, and two TAFs a day. */
export const weatherFile = () =>
  range(DAYS * 24)
    .flatMap((hour) => range(AIRPORTS.length).flatMap((airport) => reportsAt(airport, hour)))
    .map((report) => `${report}=\n`)
    .join('');

// Makes large inputs from the real flights and weather of 1 to 24 May 2012, by repeating them over later dates.
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';

const DAY = 86_400_000;
/** Whole weeks, so that each flight keeps its weekday. */
const DAYS_BETWEEN_COPIES = 28;
const FLIGHTS_IN_COPY = 400_165;

export function realData(relativePath) {
  return path.resolve(process.env.FLIGHTCAST_DATA ?? '../shared/data', relativePath);
}

/** What to import before the repeated files. */
export const referencePaths = () => [realData('reference'), realData('us-2012-05/wban_airport_timezone.csv')];

/** Writes `copies` × 400,165 flights as one gzipped CSV file. */
export function writeRepeatedFlights(file, copies) {
  return repeat('flights.csv.gz', file, copies, /^\d{4}-\d\d-\d\d/gm, (date) => date);
}

/** Writes about `count` flights: whole copies, and then the start of one. */
export function writeFirstFlights(file, count) {
  return writeRepeatedFlights(file, count / FLIGHTS_IN_COPY);
}

/** Writes the weather for the same dates, `copies` × 146,390 rows. */
export function writeRepeatedWeather(file, copies) {
  return repeat('weather.txt.gz', file, copies, /(?<=^\d+,)\d{8}/gm, (date) => date.replaceAll('-', ''));
}

function repeat(source, file, copies, datePattern, spell) {
  const text = gunzipSync(fs.readFileSync(realData(`us-2012-05/${source}`))).toString();
  const headerEnd = text.indexOf('\n') + 1;
  fs.writeFileSync(file, gzipSync(text.slice(0, headerEnd)));
  for (let copy = 0; copy < copies; copy++) {
    const shifted = {};
    const shift = (date) => {
      const start = Date.parse(date.replace(/^(\d{4})(\d\d)/, '$1-$2-'));
      return spell(new Date(start + copy * DAYS_BETWEEN_COPIES * DAY).toISOString().slice(0, 10));
    };
    const end = text.lastIndexOf('\n', Math.min(1, copies - copy) * text.length) + 1;
    const rows = text.slice(headerEnd, end).replace(datePattern, (date) => (shifted[date] ??= shift(date)));
    fs.appendFileSync(file, gzipSync(rows, { level: 1 }));
  }
  return file;
}

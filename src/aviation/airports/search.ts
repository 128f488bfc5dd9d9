import type { Airport } from './airport.js';
import { isAmerican } from './shipped-airports.js';

/** Lower-case words without accents or apostrophes, each after a space. */
function wordsOf(text: string): string {
  const plain = text.normalize('NFD').replace(/[\p{M}'’]/gu, '');
  return ` ${plain
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()}`;
}

const searchTexts = new WeakMap<Airport, string>();

function searchTextOf(airport: Airport): string {
  let text = searchTexts.get(airport);
  if (text === undefined) {
    text = wordsOf(`${airport.code} ${airport.icao ?? ''} ${airport.city ?? ''} ${airport.name}`);
    searchTexts.set(airport, text);
  }
  return text;
}

/** Airports with a word that starts with each word of `text`. US and international airports come first. */
export function searchAirports(airports: readonly Airport[], text: string): Airport[] {
  const starts = wordsOf(text).split(/(?= )/);
  const rank = (airport: Airport) =>
    2 * Number(isAmerican(airport)) + Number(/International/.test(airport.name));
  return airports
    .filter((airport) => starts.every((start) => searchTextOf(airport).includes(start)))
    .sort((a, b) => rank(b) - rank(a));
}

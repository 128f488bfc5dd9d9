import { groupBy } from '../../../common/maps.js';
import type { Numbers } from '../../../ml/metrics/curves.js';
import { type Rows, thinned } from './rows.js';

const YEAR_DAYS = 365.2425;
const SEASON_REACH_DAYS = 21;
const FEWEST_DAYS_EACH_SIDE = 7;
const FEWEST_SEASON_DAYS = 28;
/** History counts as `adjacent` if its nearest days are on average at most this far from the window's season. */
const ADJACENT_DAYS = 30;
const MOST_LIKE_WINDOWS = 100;

/** The part of history that a window is compared with. */
export interface Baseline {
  /** From the same time of year, or else from the nearest. */
  rows: Rows;
  days: number;
  /** `same` has weeks on both sides of the window's time of year, `adjacent` on one. */
  season: 'same' | 'adjacent' | 'other';
  /** Periods of history as long as the window, each with its own baseline. They show how much variation is normal. */
  likeWindows: { rows: Rows; season: Rows }[];
  /** A window may differ this many times as much as the most unusual like window did. */
  margin: number;
}

/** `history` and `window` are rows of different tables, and share no day if it can be helped. */
export function baselineFor(
  history: { rows: Rows; days: Numbers },
  window: { rows: Rows; days: Numbers },
): Baseline {
  const byDay = groupBy(history.rows, (row) => history.days[row]!);
  const historyDays = [...byDay.keys()].sort((a, b) => a - b);
  const windowDays = [...new Set(window.rows.map((row) => window.days[row]!))].sort((a, b) => a - b);
  const rowsOf = (days: number[]) => new Array<number>().concat(...days.map((day) => byDay.get(day)!));

  // Shorter periods vary more, so a short history gives wider limits and fewer findings.
  const length = Math.max(1, Math.min(windowDays.length, Math.floor(historyDays.length / 4)));
  const step = Math.ceil(Math.max(length / 2, historyDays.length / MOST_LIKE_WINDOWS));
  const likeWindows: Baseline['likeWindows'] = [];
  for (let start = 0; start + length <= historyDays.length; start += step) {
    const days = historyDays.slice(start, start + length);
    const around = seasonOf(days, historyDays.toSpliced(start, length)).days;
    likeWindows.push({ rows: thinned(rowsOf(days), window.rows.length), season: rowsOf(around) });
  }

  const { days, season } = seasonOf(windowDays, historyDays);
  // The fewer separate periods history has, the likelier it is that a normal window is more extreme than all of
  // them.
  const margin = 1.25 + (3 * length) / Math.max(1, historyDays.length);
  return { rows: rowsOf(days), days: days.length, season, likeWindows, margin };
}

function seasonOf(
  windowDays: number[],
  historyDays: number[],
): { days: number[]; season: Baseline['season'] } {
  const [first = 0, last = first] = [windowDays[0], windowDays.at(-1)];
  const halfLength = (last - first) / 2;
  const nearestFirst = historyDays
    .map((day) => {
      const years = (day - first - halfLength) / YEAR_DAYS;
      const offset = (years - Math.round(years)) * YEAR_DAYS;
      return { day, isBefore: offset < 0, distance: Math.round(Math.abs(offset) - halfLength) };
    })
    .sort((a, b) => a.distance - b.distance);
  const inSeason = nearestFirst.filter(({ distance }) => distance <= SEASON_REACH_DAYS);
  const before = inSeason.filter(({ isBefore }) => isBefore).length;
  const chosen = nearestFirst.slice(0, Math.max(inSeason.length, FEWEST_SEASON_DAYS));
  const days = chosen.map(({ day }) => day);
  if (Math.min(before, inSeason.length - before) >= FEWEST_DAYS_EACH_SIDE) return { days, season: 'same' };
  const meanDistance = chosen.reduce((sum, { distance }) => sum + distance, 0) / chosen.length;
  return { days, season: meanDistance <= ADJACENT_DAYS ? 'adjacent' : 'other' };
}

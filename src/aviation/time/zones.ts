import { IANAZone } from 'luxon';
import { DAY, type Instant, MINUTE } from '../instant.js';

/** A clock reading with no zone, counted as if it were UTC: `Date.UTC(2013, 11, 5, 17, 30)`. */
export type WallTime = number;

export interface LocalTime {
  /** Of an ambiguous time, the first occurrence. A non-existent one is moved forward by the length of the gap. */
  instant: Instant;
  kind: 'exact' | 'ambiguous' | 'nonexistent';
}

/** Offsets are cached for spans of this length, within which no zone changes its offset twice. */
const SPAN = 6 * DAY;

/** UTC offsets in minutes, before and from `changesAt`. They are equal in a span without a change. */
interface Span {
  before: number;
  changesAt: Instant;
  after: number;
}

// Asking Intl takes microseconds, and these functions run for every row.
const spansByZone = new Map<string, Map<number, Span>>();

export function utcOffsetMinutes(zone: string, instant: Instant): number {
  let spans = spansByZone.get(zone);
  if (!spans) spansByZone.set(zone, (spans = new Map<number, Span>()));
  const index = Math.floor(instant / SPAN);
  let span = spans.get(index);
  if (!span) spans.set(index, (span = measureSpan(zone, index * SPAN)));
  return instant < span.changesAt ? span.before : span.after;
}

/** Finds the change of offset, if any, by bisection. */
function measureSpan(name: string, start: Instant): Span {
  const zone = IANAZone.create(name);
  if (!zone.isValid) throw new Error(`Unknown time zone ${name}`);
  let [low, high] = [start, start + SPAN];
  const [before, after] = [zone.offset(low), zone.offset(high)];
  while (before !== after && high - low > MINUTE) {
    const middle = low + Math.floor((high - low) / MINUTE / 2) * MINUTE;
    if (zone.offset(middle) === before) low = middle;
    else high = middle;
  }
  return { before, changesAt: high, after };
}

/** The offset without daylight saving, in the year of `instant`. */
export function standardOffsetMinutes(zone: string, instant: Instant): number {
  const year = new Date(instant).getUTCFullYear();
  return Math.min(utcOffsetMinutes(zone, Date.UTC(year, 0, 1)), utcOffsetMinutes(zone, Date.UTC(year, 6, 1)));
}

export function instantToLocal(zone: string, instant: Instant): WallTime {
  return instant + utcOffsetMinutes(zone, instant) * MINUTE;
}

export function localToInstant(zone: string, wall: WallTime): LocalTime {
  const before = utcOffsetMinutes(zone, wall - DAY);
  const after = utcOffsetMinutes(zone, wall + DAY);
  const byOldOffset = wall - before * MINUTE;
  if (before === after) return { instant: byOldOffset, kind: 'exact' };
  const byNewOffset = wall - after * MINUTE;
  const fitsOld = utcOffsetMinutes(zone, byOldOffset) === before;
  const fitsNew = utcOffsetMinutes(zone, byNewOffset) === after;
  if (fitsOld) return { instant: byOldOffset, kind: fitsNew ? 'ambiguous' : 'exact' };
  return fitsNew ? { instant: byNewOffset, kind: 'exact' } : { instant: byOldOffset, kind: 'nonexistent' };
}

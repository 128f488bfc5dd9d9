import { type FlightRecord, landedAt } from '../../aviation/flight.js';
import { stateAt } from '../../aviation/flights/flight-state.js';
import { MAX_RETIME_DAYS, periodOfDate } from '../../aviation/flights/identity.js';
import type { FlightFacts, FlightNews, NewsItem } from '../../aviation/flights/news.js';
import { CLOCK_ALLOWANCE, futureOutcome, isTooFarAhead, MAX_DAYS_AHEAD } from '../../aviation/future.js';
import { DAY, formatInstant, type Instant, MINUTE } from '../../aviation/instant.js';
import { MAX_DELAY_MINUTES, MAX_DURATION_MINUTES, MIN_DELAY_MINUTES } from '../flight-values.js';
import { ItemError } from './incoming-news.js';

/** Working out a flight's past takes time that grows faster than its news. */
export const MAX_NEWS_OF_FLIGHT = 2000;

const ESTIMATES_AND_ACTUALS = [
  ['estimatedDeparture', 'scheduledDeparture'],
  ['actualDeparture', 'scheduledDeparture'],
  ['estimatedArrival', 'scheduledArrival'],
  ['actualArrival', 'scheduledArrival'],
] as const;

/** Refuses an item that contradicts itself or the calendar, whatever is stored. It throws an `ItemError`. */
export function refuseWrongItem(item: NewsItem, now: Instant): void {
  const { facts, knownAt, date, namedBy } = item;
  if (knownAt !== null && knownAt > now + CLOCK_ALLOWANCE)
    throw new ItemError('knownAt', `is in the future, at ${formatInstant(knownAt)}`);
  const { actualDeparture, actualArrival } = facts;
  const own = stateFromAlone(item, facts);
  if (own) refuseContradictions(facts, own);
  if (actualArrival !== undefined && actualArrival <= (actualDeparture ?? -Infinity))
    throw new ItemError('actualArrival', 'must be after the departure');

  // Without a schedule of its own, the actual times can still be held against the present.
  const timed =
    own ?? stateFromAlone(item, { scheduledDeparture: Date.parse(date), actualDeparture, actualArrival })!;
  refuseFuture(timed, facts, now);
  if (isTooFarAhead(timed, now))
    throw new ItemError(
      own ? 'scheduledDeparture' : 'date',
      `is more than the limit of ${MAX_DAYS_AHEAD} days ahead`,
    );
  if (namedBy === 'date') refuseFarRetime(facts, date);
  if (!own) refuseTimesFarFromDate(facts, date);
}

/** Refuses an item that is only wrong in view of its flight, whose state it changes from `before` to `after`. */
export function refuseUnfitItem(
  item: NewsItem,
  before: FlightRecord | undefined,
  after: FlightRecord,
  now: Instant,
): void {
  const { facts, namedBy, knownAt, date } = item;
  if (namedBy === 'id') refuseFarRetime(facts, date);
  if (facts.scheduledDeparture === undefined) {
    // An arrival time with a `knownAt` may belong to a departure time that has since been changed.
    if (knownAt === null) refuseWrongDuration(facts, after);
    refuseFarTimes(facts, after);
  }
  // A flight that version 0.1 stored with an outcome in the future must still be able to take a correction.
  if (!before || !futureOutcome(before, now)) refuseFuture(after, facts, now);
}

/** The state that these facts would give as a flight's only news. Undefined without a scheduled departure. */
function stateFromAlone(item: NewsItem, facts: FlightFacts): FlightRecord | undefined {
  const alone: FlightNews = {
    source: 'feed',
    importId: null,
    receivedAt: 0,
    ...item,
    facts: { usualDurationMinutes: 1, ...facts },
  };
  return stateAt({ carrier: null, flightNumber: null, origin: '', destination: '' }, [alone]);
}

/** `own` is the state that these facts give by themselves. */
function refuseContradictions(facts: FlightFacts, own: FlightRecord): void {
  const { scheduledDurationMinutes, departureDelayMinutes, arrivalDelayMinutes, actualArrival } = facts;
  refuseWrongDuration(facts, own);
  if (
    scheduledDurationMinutes !== undefined &&
    own.scheduledArrival !== own.scheduledDeparture + scheduledDurationMinutes * MINUTE
  )
    throw new ItemError('scheduledArrival', 'contradicts scheduledDurationMinutes');
  if (
    actualArrival !== undefined &&
    actualArrival <= own.scheduledDeparture + (own.departureDelayMinutes ?? 0) * MINUTE
  )
    throw new ItemError('actualArrival', 'must be after the departure');
  refuseFarTimes(facts, own);
  if ((departureDelayMinutes ?? own.departureDelayMinutes) !== own.departureDelayMinutes)
    throw new ItemError('actualDeparture', 'contradicts departureDelayMinutes');
  if (
    arrivalDelayMinutes !== undefined &&
    !own.arrivalEstimated &&
    (actualArrival ?? landedAt(own)) !== landedAt(own)
  )
    throw new ItemError('actualArrival', 'contradicts arrivalDelayMinutes');
}

function refuseWrongDuration({ scheduledArrival }: FlightFacts, { scheduledDeparture }: FlightRecord): void {
  if (
    scheduledArrival !== undefined &&
    !isWithin(scheduledArrival - scheduledDeparture, 1, MAX_DURATION_MINUTES)
  )
    throw new ItemError('scheduledArrival', 'must be after scheduledDeparture, by at most a day');
}

function refuseFarTimes(facts: FlightFacts, flight: FlightRecord): void {
  for (const [field, schedule] of ESTIMATES_AND_ACTUALS) {
    const time = facts[field];
    if (time !== undefined && !isWithin(time - flight[schedule], MIN_DELAY_MINUTES, MAX_DELAY_MINUTES))
      throw new ItemError(field, 'is more than a day before or a week after the schedule');
  }
}

function refuseFarRetime({ scheduledDeparture }: FlightFacts, date: string): void {
  const { from, to } = periodOfDate(date);
  const reach = MAX_RETIME_DAYS * DAY;
  if (
    scheduledDeparture !== undefined &&
    (scheduledDeparture < from - reach || scheduledDeparture > to + reach)
  )
    throw new ItemError(
      'scheduledDeparture',
      `is more than ${MAX_RETIME_DAYS} days from the flight's date, ${date}`,
    );
}

/** For an item without a schedule, which may come before its flight's. No retime and delay could explain such a time. */
function refuseTimesFarFromDate(facts: FlightFacts, date: string): void {
  const { from, to } = periodOfDate(date);
  const reach = MAX_RETIME_DAYS * DAY;
  const limits = [
    ['scheduledArrival', 0] as const,
    ...ESTIMATES_AND_ACTUALS.map(([field]) => [field, MAX_DELAY_MINUTES] as const),
  ];
  for (const [field, delay] of limits) {
    const time = facts[field] ?? from;
    if (
      time < from - reach + MIN_DELAY_MINUTES * MINUTE ||
      time > to + reach + (MAX_DURATION_MINUTES + delay) * MINUTE
    )
      throw new ItemError(field, `is too far from the flight's date, ${date}`);
  }
}

function refuseFuture(flight: FlightRecord, facts: FlightFacts, now: Instant): void {
  const outcome = futureOutcome(flight, now);
  if (!outcome) return;
  const actual = outcome.field === 'departureDelayMinutes' ? 'actualDeparture' : 'actualArrival';
  const field = ([outcome.field, actual] as const).find((name) => facts[name] !== undefined);
  throw new ItemError(field ?? 'scheduledDeparture', outcome.complaint);
}

const isWithin = (span: number, min: number, max: number) => span >= min * MINUTE && span <= max * MINUTE;

import { describe, expect, test } from 'vitest';
import { ScheduleProfiler } from '#src/aviation/features/schedule-profile.js';
import { departedAt, landedAt } from '#src/aviation/flight.js';
import { AIRPORTS, at, featuresOf, flight, query } from './world.ts';

/** A departure from Newark every five minutes, each `delay` minutes late. */
function departures(delay, fields = {}) {
  return Array.from({ length: 120 }, (_, index) =>
    flight(5 * index - 500, {
      origin: 'EWR',
      destination: 'ORD',
      departureDelayMinutes: delay,
      arrivalDelayMinutes: delay,
      ...fields,
    }),
  );
}

function reportedUntil(minutesFromNow, flights) {
  return flights.map((leg) => ({
    ...leg,
    departureDelayMinutes: departedAt(leg) <= at(minutesFromNow) ? leg.departureDelayMinutes : null,
    arrivalDelayMinutes: landedAt(leg) <= at(minutesFromNow) ? leg.arrivalDelayMinutes : null,
  }));
}

test('the schedule is read in local time', () => {
  expect(featuresOf({})).toMatchObject({
    departureHour: 14,
    arrivalHour: 16,
    weekday: 2,
    daysFromHoliday: -2,
    leadMinutes: 120,
    durationMinutes: 240,
  });
  expect(featuresOf({}).distanceMiles).toBeCloseTo(1602, -1);
});

describe('network', () => {
  test('shows how late an airport runs', () => {
    expect(featuresOf({ flights: departures(0) })).toMatchObject({
      originDeparturesLateShare: 0,
      originDeparturesWaitingShare: 0,
    });
    expect(featuresOf({ flights: departures(40) })).toMatchObject({
      originDeparturesLateShare: 1,
      originDeparturesMissedShare: 1,
      originDeparturesMeanDelayMinutes: 40,
      originDeparturesWaitingShare: Math.fround(5 / 36),
      destinationDeparturesLateShare: NaN,
    });
  });

  test('sees an airport from the other end of its flights', () => {
    const toDenver = departures(40, { origin: 'ORD', destination: 'DEN', arrivalDelayMinutes: null });
    const fromNewark = departures(20, { departureDelayMinutes: null });
    expect(featuresOf({ flights: [...toDenver, ...fromNewark] })).toMatchObject({
      toDestinationDeparturesMeanDelayMinutes: 40,
      destinationArrivalsMeanDelayMinutes: NaN,
      fromOriginArrivalsMeanDelayMinutes: 20,
      originDeparturesMeanDelayMinutes: NaN,
    });
  });

  test("knows the route's last day, and yesterday's flight once it has landed", () => {
    const onRoute = (departsIn, fields) =>
      flight(departsIn, {
        origin: 'EWR',
        destination: 'DEN',
        scheduledArrival: at(departsIn + 240),
        ...fields,
      });
    const other = onRoute(-600, { carrier: 'AA', arrivalDelayMinutes: 2 });
    const withYesterday = (arrivalDelayMinutes) =>
      featuresOf({ flights: [other, onRoute(120 - 1440, { arrivalDelayMinutes })] });
    // One flight of 8 minutes is the prior.
    expect(withYesterday(50)).toMatchObject({
      yesterdayDelayMinutes: 50,
      routeDayDelayMinutes: (50 + 2 + 8) / 3,
      carrierRouteDayDelayMinutes: (50 + 8) / 2,
    });
    expect(withYesterday(1081)).toMatchObject({ yesterdayDelayMinutes: NaN, routeDayDelayMinutes: 5 });
  });

  test('schedules without actual times are unknown, neither on time nor late', () => {
    const shares = Object.entries(featuresOf({ flights: departures(null) })).filter(([name]) =>
      name.endsWith('Share'),
    );
    expect(shares.length).toBeGreaterThan(20);
    expect(shares.filter(([, value]) => !Number.isNaN(value))).toEqual([]);
  });

  test.each([0, 40])('a lagging feed keeps the shares that it last showed (delays of %i min)', (delay) => {
    const share = Number(delay > 0);
    expect(featuresOf({ flights: reportedUntil(-50, departures(delay)) })).toMatchObject({
      originDeparturesLateShare: share,
      originDeparturesMissedShare: share,
      feedSilenceMinutes: 50,
    });
  });

  test('a carrier that reports nothing does not make its airport look late', () => {
    const flights = [...departures(0), ...departures(null, { carrier: 'AA' })];
    expect(featuresOf({ flights })).toMatchObject({
      originDeparturesMissedShare: 0,
      originDeparturesWaitingShare: 0,
    });
  });

  test('a feed that reports one flight in three says nothing by its silence', () => {
    const flights = departures(0).map((leg, index) =>
      index % 3 ? { ...leg, departureDelayMinutes: null } : leg,
    );
    expect(featuresOf({ flights })).toMatchObject({
      originDeparturesLateShare: 0,
      originDeparturesMissedShare: NaN,
    });
  });
});

describe('aircraft', () => {
  // Due to leave 60 minutes ago and to land 60 minutes before our departure.
  const inbound = (fields) => flight(-60, { tailNumber: 'N1', ...fields });
  const withFeed = (leg, feed = departures(0)) =>
    featuresOf({ flights: [...feed, leg] }, { tailNumber: 'N1' });

  test('a departure delay counts once the aircraft has left, and its arrival delay not before it lands', () => {
    expect(withFeed(inbound({ departureDelayMinutes: 50, arrivalDelayMinutes: 200 }))).toMatchObject({
      inboundTurnaroundMinutes: 60,
      inboundStage: 1,
      inboundKnownDelayMinutes: 50,
      inboundProjectedDelayMinutes: 25,
    });
  });

  test('before that it is only "not gone yet"', () => {
    expect(withFeed(inbound({ departureDelayMinutes: 240 }))).toMatchObject({
      inboundStage: 0,
      inboundKnownDelayMinutes: NaN,
      inboundOverdueMinutes: 60,
      inboundProjectedDelayMinutes: 35,
    });
  });

  test('it is not overdue when the feed lags or is absent', () => {
    expect(withFeed(inbound({}), reportedUntil(-80, departures(0))).inboundOverdueMinutes).toBe(0);
    expect(withFeed(inbound({}), [])).toMatchObject({
      inboundTurnaroundMinutes: 60,
      inboundStage: NaN,
      inboundOverdueMinutes: NaN,
    });
  });

  test('a delay is carried through the legs that remain', () => {
    const flights = [
      flight(-215, { tailNumber: 'N1', origin: 'DEN', destination: 'ORD', departureDelayMinutes: 150 }),
      inbound({}),
    ];
    expect(featuresOf({ flights }, { tailNumber: 'N1' })).toMatchObject({
      inboundLegsToGo: 2,
      inboundProjectedDelayMinutes: 125,
      inboundSlackMinutes: 25,
    });
  });

  test("a carrier's usual turnaround is its quick one, at the airport where there are enough", () => {
    const profiler = new ScheduleProfiler();
    let minute = 0;
    const fly = (origin, turnMinutes) => {
      const [scheduledDeparture, scheduledArrival] = [at((minute += turnMinutes)), at((minute += 60))];
      profiler.add(query({ tailNumber: 'N1', origin, scheduledDeparture, scheduledArrival }));
    };
    for (let turn = 0; turn <= 10; turn++) fly(AIRPORTS.EWR, 60 + turn);
    for (let turn = 0; turn < 4; turn++) fly(AIRPORTS.ORD, 30);
    const profile = profiler.finish();
    const minutesOf = ([carrier, airport]) => profile.usualTurnMinutes(carrier, airport);
    expect(
      [
        ['UA', 'EWR'],
        ['UA', 'ORD'],
        ['AA', 'EWR'],
      ].map(minutesOf),
    ).toEqual([62, 30, 40]);
  });

  test('a missing tail number is taken from the stored schedule, if only one flight can be meant', () => {
    const own = flight(120, { origin: 'EWR', destination: 'DEN', flightNumber: '1', tailNumber: 'N1' });
    const turnaround = (flights, flightNumber) =>
      featuresOf({ flights: [inbound({}), ...flights] }, { flightNumber }).inboundTurnaroundMinutes;
    expect(turnaround([own], '1')).toBe(60);
    expect(turnaround([own], null)).toBe(60);
    expect(turnaround([own], '2')).toBeNaN();
    expect(turnaround([own, { ...own, flightNumber: '2', tailNumber: 'N2' }], null)).toBeNaN();
  });
});

import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { FlightFeedService } from '#src/flights/feed/flight-feed.service.js';
import { FlightUpdates } from '#src/flights/feed/flight-update.dto.js';
import { FlightRemovalService } from '#src/flights/flight-removal.service.js';
import { FlightWriterService } from '#src/flights/flight-writer.service.js';
import { FlightsModule } from '#src/flights/flights.module.js';
import { FlightsService } from '#src/flights/flights.service.js';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { validated } from '#src/platform/http/validation.js';
import { useStore } from '../support/store.ts';

const store = useStore();
beforeEach(() => store.clear());

const NAME = { carrier: 'UA', flightNumber: '464', origin: 'EWR' };
const BY_DATE = { ...NAME, date: '2024-03-05' };
const BY_SCHEDULE = { ...NAME, destination: 'ORD', scheduledDeparture: '2024-03-05T10:00' };
const SCHEDULE = { ...BY_SCHEDULE, scheduledDurationMinutes: 150 };
const PAGE = { limit: 500, offset: 0 };
/** Local at Newark, on the flight's date. */
const at = (clock) => `2024-03-05T${clock}-05:00`;
const utc = (clock) => new Date(at(clock)).toISOString().replace('.000', '');

const send = (flights, context = store) =>
  context.get(FlightFeedService).take(validated(FlightUpdates, { flights }).flights);
const feed = async (...flights) => send(flights);
const list = async (query = {}) => (await store.get(FlightsService).list({ ...PAGE, ...query })).items;
const newsOf = async (id) => (await store.get(FlightsService).newsOf(id, PAGE)).items;
const refusedFields = (...flights) =>
  feed(...flights).then(
    () => [],
    (error) => error.problems.map(({ field }) => field),
  );
const takeBack = (id) =>
  store.get(Database).transaction((transaction) => store.get(FlightRemovalService).takeBack(id, transaction));
const bts = (...rows) =>
  store.import(
    [
      'FL_DATE,OP_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ELAPSED_TIME,DEP_DELAY,ARR_DELAY,TAIL_NUM',
      ...rows,
    ].join('\n'),
  );

const STORY = [
  { ...SCHEDULE, knownAt: at('01:00'), tailNumber: 'N1' },
  { ...BY_DATE, knownAt: at('02:00'), scheduledDeparture: at('11:00') },
  { ...BY_DATE, knownAt: at('08:00'), tailNumber: 'N2' },
  { ...BY_DATE, knownAt: at('09:00'), cancelled: true },
  { ...BY_DATE, knownAt: at('09:30'), cancelled: false, estimatedDeparture: at('11:40') },
  { ...BY_DATE, knownAt: at('11:50'), actualDeparture: at('11:45') },
  { ...BY_DATE, knownAt: at('12:10'), actualDeparture: at('11:42') },
  { ...BY_DATE, knownAt: at('14:05'), actualArrival: at('14:00') },
];

describe('a flight', () => {
  it('is shown as it was known at each time', async () => {
    expect(await feed(...STORY)).toEqual({ read: 8, stored: 8, duplicates: 0, warnings: [] });
    const seen = async (clock) => (await list({ ...BY_DATE, asOf: at(clock) }))[0];
    expect(await seen('00:59')).toBeUndefined();
    expect(await seen('01:00')).toMatchObject({
      status: 'scheduled',
      scheduledDeparture: utc('10:00'),
      tailNumber: 'N1',
    });
    expect(await seen('07:59')).toMatchObject({
      scheduledDeparture: utc('11:00'),
      scheduledArrival: utc('13:30'),
      tailNumber: 'N1',
    });
    expect(await seen('09:10')).toMatchObject({
      status: 'cancelled',
      tailNumber: 'N2',
      estimatedDeparture: null,
    });
    expect(await seen('11:49')).toMatchObject({ status: 'scheduled', estimatedDeparture: utc('11:40') });
    expect(await seen('12:00')).toMatchObject({ status: 'departed', departureDelayMinutes: 45 });
    expect(await list()).toMatchObject([
      { date: '2024-03-05', status: 'arrived', departureDelayMinutes: 42, arrivalDelayMinutes: 30 },
    ]);
    expect(await feed(...STORY)).toMatchObject({ stored: 0, duplicates: 8 });
    expect((await newsOf((await list())[0].id)).map(({ knownAt }) => knownAt)).toEqual(
      STORY.map(({ knownAt }) => utc(knownAt.slice(11, 16))),
    );
  });

  it('has the same past and present in whatever order, batches and repeats its news comes', async () => {
    const story = [{ ...STORY[0], date: BY_DATE.date }, ...STORY.slice(1)];
    const orders = fc.sample(fc.shuffledSubarray([...story, ...story], { minLength: 16 }), {
      seed: 7,
      numRuns: 12,
    });
    const numbered = (order, number) => order.map((item) => ({ ...item, flightNumber: String(number) }));
    await feed(
      ...numbered(story, 1),
      ...orders.slice(0, 6).flatMap((order, index) => numbered(order, 10 + index)),
    );
    for (let step = 0; step < 16; step++)
      await feed(...orders.slice(6).map((order, index) => numbered(order, 20 + index)[step]));
    for (const clock of ['01:30', '08:30', '09:10', '12:00', '23:00']) {
      const states = (await list({ asOf: at(clock) })).map((flight) => ({
        ...flight,
        id: '',
        flightNumber: '',
      }));
      expect(states).toEqual(Array(13).fill(states[0]));
    }
  });

  it('keeps its id and date through a retime into another month, and is still named by its former time', async () => {
    const late = { ...SCHEDULE, scheduledDeparture: '2024-03-31T18:00' };
    await feed(late);
    const [{ id }] = await list();
    await feed({ id, scheduledDeparture: '2024-04-01T07:00' });
    await feed({ ...late, tailNumber: 'N3' });
    const retimed = { id, date: '2024-03-31', scheduledDeparture: '2024-04-01T11:00:00Z', tailNumber: 'N3' };
    expect(await list()).toMatchObject([retimed]);
    expect(await list({ date: '2024-03-31' })).toHaveLength(1);
    expect(await list({ date: '2024-04-01' })).toEqual([]);
    expect(await store.get(FlightsService).get(id, {})).toMatchObject(retimed);
  });

  it('is not retimed by the five fields alone, which gets a warning', async () => {
    await feed(SCHEDULE);
    const { warnings } = await feed({ ...SCHEDULE, scheduledDeparture: at('11:00') });
    expect(warnings).toEqual([
      expect.stringMatching(/flights\[0\] is stored as a second flight.*give its date or id/),
    ]);
    expect(await list()).toHaveLength(2);
  });

  it('takes false back only beside knownAt, date or id', async () => {
    await feed({ ...SCHEDULE, cancelled: true });
    await feed({ ...SCHEDULE, cancelled: false });
    expect(await list()).toMatchObject([{ status: 'cancelled' }]);
    await feed({ ...BY_DATE, cancelled: false });
    expect(await list()).toMatchObject([{ status: 'scheduled' }]);
  });

  it('takes the later of two values without knownAt, also when that repeats an earlier one', async () => {
    for (const tailNumber of ['N1', 'N2', 'N1', 'N1']) await feed({ ...SCHEDULE, tailNumber });
    const [flight] = await list();
    expect(flight.tailNumber).toBe('N1');
    expect(await newsOf(flight.id)).toHaveLength(3);
  });

  it('reads a local arrival time in the zone of its stored destination', async () => {
    await feed({ ...BY_DATE, estimatedArrival: '2024-03-05T12:00' }, SCHEDULE);
    expect(await list()).toMatchObject([{ estimatedArrival: '2024-03-05T18:00:00Z' }]);
  });

  it('of history shows its tail from three hours ahead, and its movements when they happened', async () => {
    await bts('2024-03-05,UA,464,EWR,ORD,1000,150,20,10,N1');
    const seen = async (clock) => (await list({ asOf: at(clock) }))[0];
    expect(await seen('06:59')).toMatchObject({ tailNumber: null, status: 'scheduled' });
    expect(await seen('10:19')).toMatchObject({ tailNumber: 'N1', status: 'scheduled' });
    expect(await seen('12:39')).toMatchObject({ status: 'departed', arrivalDelayMinutes: null });
    expect(await store.query('SELECT FROM flight_news')).toEqual([]);
  });

  it('can be deleted with its news', async () => {
    await feed(...STORY);
    await bts('2024-03-05,UA,465,EWR,ORD,1000,150,20,10,N1');
    const flights = await list();
    expect(flights).toHaveLength(2);
    for (const { id } of flights) await store.get(FlightsService).delete(id);
    expect([await list(), await store.query('SELECT FROM flight_news')]).toEqual([[], []]);
    await expect(store.get(FlightsService).delete(flights[0].id)).rejects.toThrow('There is no flight');
  });
});

describe('identity', () => {
  const SPELLINGS = [
    { carrier: 'UA', flightNumber: 'UA464' },
    { carrier: 'ua', flightNumber: 'UA 0464' },
    { carrier: 'UAL', flightNumber: '464' },
    { carrier: 'UAL', flightNumber: 'UAL0464' },
  ];

  it('is the same under every spelling', async () => {
    for (const spelling of SPELLINGS) await feed({ ...SCHEDULE, ...spelling });
    await bts('2024-03-05,UAL,UA464,EWR,ORD,1000,150,20,10,N1');
    expect(await list()).toMatchObject([{ ...NAME, arrivalDelayMinutes: 10 }]);
    for (const spelling of [...SPELLINGS, { flightNumber: 'UA464' }])
      expect(await list(spelling)).toHaveLength(1);
  });

  it('finds a row that version 0.1 stored as UAL, from the feed and from a file', async () => {
    await bts('2024-03-05,UA,464,EWR,ORD,1000,150,,,', '2024-03-06,UA,464,EWR,ORD,1000,150,,,');
    await store.query("UPDATE flights SET carrier = 'UAL', flight_number = 'UA464', import_id = NULL");
    await bts('2024-03-06,UA,464,EWR,ORD,1000,150,5,7,N2');
    await feed({ ...SCHEDULE, carrier: 'UAL', tailNumber: 'N1' });
    expect((await list(NAME)).map(({ tailNumber }) => tailNumber)).toEqual(['N1', 'N2']);
  });

  it('keeps apart flights without a number, and two that share number, day and origin', async () => {
    const unnumbered = { ...SCHEDULE, flightNumber: undefined };
    const second = { ...SCHEDULE, destination: 'DEN', scheduledDeparture: at('18:00') };
    await feed(unnumbered, { ...unnumbered, scheduledDeparture: at('10:30') }, SCHEDULE, second);
    expect(await refusedFields({ ...BY_DATE, cancelled: true })).toEqual(['flights[0].date']);
    await feed({ ...BY_DATE, destination: 'DEN', cancelled: true });
    expect((await list()).map(({ status }) => status)).toEqual([
      'scheduled',
      'scheduled',
      'scheduled',
      'cancelled',
    ]);
  });

  it.each([
    ['its first time', '1000', 70],
    ['its retimed time', '1100', 10],
    ['a time that the feed never had', '1105', 5],
  ])('joins a fed flight and its BTS row under %s', async (_, time, delay) => {
    await feed(...STORY.slice(0, 2));
    await bts(`2024-03-05,UA,464,EWR,ORD,${time},150,${delay},${delay},N9`);
    expect(await list()).toMatchObject([
      { scheduledDeparture: utc('11:00'), departureDelayMinutes: 10, arrivalDelayMinutes: 10 },
    ]);
  });
});

describe('a batch', () => {
  it('is refused whole, with each wrong field named', async () => {
    const soon = new Date(Date.now() + 3_600_000).toISOString();
    expect(
      await refusedFields(
        SCHEDULE,
        { ...SCHEDULE, knownAt: soon },
        { ...BY_DATE, date: '2024-02-30' },
        { ...BY_DATE, scheduledDeparture: '2024-03-20T10:00' },
        { ...BY_DATE, actualDeparture: soon },
        { id: 'nothing' },
      ),
    ).toEqual(
      ['knownAt', 'date', 'scheduledDeparture', 'actualDeparture', 'id'].map(
        (field, index) => `flights[${index + 1}].${field}`,
      ),
    );
    expect(
      await refusedFields(
        SCHEDULE,
        { ...BY_DATE, estimatedDeparture: '2024-03-14T10:00' },
        { id: '20240305T1500Z-EWR-ORD-UA-9' },
      ),
    ).toEqual(['flights[1].estimatedDeparture', 'flights[2].id']);
    expect(await refusedFields({ ...NAME, tailNumber: 'N1' })).toEqual([
      'flights[0].destination',
      'flights[0].scheduledDeparture',
    ]);
    expect([await list(), await store.query('SELECT FROM flight_news')]).toEqual([[], []]);
  });

  it('may not retime a flight onto another', async () => {
    await feed(SCHEDULE, { ...SCHEDULE, scheduledDeparture: '2024-03-06T10:00' });
    expect(await refusedFields({ ...BY_DATE, scheduledDeparture: '2024-03-06T10:00' })).toEqual([
      'flights[0].scheduledDeparture',
    ]);
  });

  it.each(['feed', 'file'])(
    'names the flight of a %s onto which a waiting retime would lead',
    async (source) => {
      const tomorrow = { scheduledDeparture: '2024-03-06T10:00' };
      await (source === 'feed'
        ? feed({ ...SCHEDULE, ...tomorrow })
        : bts('2024-03-06,UA,464,EWR,ORD,1000,150,,,'));
      await feed({ ...BY_DATE, ...tomorrow });
      await expect(feed(SCHEDULE)).rejects.toThrow(
        'is that of another flight, 20240306T1500Z-EWR-ORD-UA-464',
      );
    },
  );

  it.each([
    ['estimatedDeparture', { ...BY_DATE, estimatedDeparture: '2023-03-05T10:00' }],
    ['actualArrival', { ...BY_DATE, actualArrival: '2024-05-03T10:00Z' }],
    ['scheduledArrival', { ...BY_DATE, knownAt: at('01:00'), scheduledArrival: '2025-03-05T18:00Z' }],
    ['date', { ...NAME, date: '9999-12-31', estimatedArrival: '2024-03-05T12:00' }],
    ['id', { id: '00000101T0000Z-EWR-ORD-UA-464' }],
  ])('is refused for a far-off %s, before the schedule as after it', async (field, item) => {
    expect(await refusedFields(item)).toEqual([`flights[0].${field}`]);
    expect(await refusedFields(SCHEDULE, item)).toEqual([`flights[1].${field}`]);
  });

  it('reaches a flight whose import has not committed yet', async () => {
    await bts('2024-03-05,UA,464,EWR,ORD,1000,150,,,');
    const rows = await store.flights();
    await store.clear();
    const waiting =
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
    let fed;
    await store.get(Database).transaction(async (transaction) => {
      const origin = { source: 'import', importId: 1, receivedAt: Date.now() };
      await store.get(FlightWriterService).addHistory(rows, origin, { transaction });
      fed = feed({ ...BY_DATE, tailNumber: 'N2' });
      await expect.poll(() => store.query(waiting)).toHaveLength(1);
    });
    expect((await fed).warnings).toEqual([]);
    expect(await list()).toMatchObject([{ tailNumber: 'N2' }]);
  });

  it('keeps news that comes before its schedule, and says so', async () => {
    expect((await feed(STORY[2])).warnings).toEqual([
      expect.stringContaining('applies once the schedule comes'),
    ]);
    expect(await list()).toEqual([]);
    await bts('2024-03-05,UA,464,EWR,ORD,1000,150,20,10,');
    expect(await list()).toMatchObject([{ tailNumber: 'N2', arrivalDelayMinutes: 10 }]);
  });

  it('loses nothing to another replica that takes news of the same flights at once', async () => {
    const other = await openContext([FlightsModule], { databaseUrl: store.url });
    const numbers = ['1', '2', '3', '4'];
    try {
      await Promise.all(
        numbers.flatMap((flightNumber) =>
          STORY.map((item, index) =>
            send([{ ...item, date: BY_DATE.date, flightNumber }], index % 2 ? other : store),
          ),
        ),
      );
    } finally {
      await other.close();
    }
    const flights = await list();
    expect(flights).toMatchObject(
      numbers.map(() => ({ tailNumber: 'N2', departureDelayMinutes: 42, arrivalDelayMinutes: 30 })),
    );
    for (const { id } of flights) expect(await newsOf(id)).toHaveLength(STORY.length);
  });
});

it('an import that is taken back leaves the flights as if it had never come', async () => {
  const steps = [
    () => feed({ ...SCHEDULE, tailNumber: 'N1' }),
    () => feed({ ...BY_DATE, scheduledDeparture: at('11:00'), knownAt: at('02:00') }),
    () => feed({ ...BY_DATE, flightNumber: '2', estimatedDeparture: at('12:30') }),
    () => feed({ ...SCHEDULE, tailNumber: 'N7' }),
    () => bts('2024-03-05,UA,464,EWR,ORD,1000,150,5,0,N5', '2024-03-05,UA,3,EWR,ORD,900,150,1,2,N6'),
  ];
  const wrongFile = () =>
    bts(
      '2024-03-05,UA,464,EWR,ORD,1000,140,90,80,N7',
      '2024-03-05,UA,2,EWR,DEN,1200,240,0,0,N8',
      '2024-03-05,UA,3,EWR,ORD,900,150,1,2,N6',
      '2024-03-05,UA,4,EWR,ORD,800,150,1,2,N4',
    );
  const everything = async () => [
    await list(),
    await list({ asOf: at('01:00') }),
    await list({ asOf: at('11:30') }),
  ];
  for (const order of fc.sample(fc.shuffledSubarray([...steps, wrongFile], { minLength: 6 }), {
    seed: 3,
    numRuns: 10,
  })) {
    await store.clear();
    for (const step of order) if (step !== wrongFile) await step();
    const expected = await everything();
    await store.clear();
    const results = [];
    for (const step of order) results.push(await step());
    await takeBack(results[order.indexOf(wrongFile)].id);
    expect(await everything()).toEqual(expected);
  }
});

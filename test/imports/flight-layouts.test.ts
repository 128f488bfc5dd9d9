import { beforeEach, describe, expect, it } from 'vitest';
import { useStore } from '../support/store.ts';
import { BTS_AIRPORTS, BTS_CARRIERS, ID_HEADER, lines } from './samples.ts';

const store = useStore();
beforeEach(() => store.clear());

const at = Date.parse;
const TIMES = 'FL_DATE,OP_CARRIER,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,CRS_ELAPSED_TIME,DEP_TIME,ARR_DELAY';

async function read(...rows) {
  const file = await store.import(lines(...rows));
  return { ...file, flights: await store.flights() };
}

describe('one flight in each layout', () => {
  const flight = {
    carrier: 'UA',
    flightNumber: '88',
    origin: 'DEN',
    destination: 'ORD',
    scheduledDeparture: at('2015-07-04T06:05Z'),
    scheduledArrival: at('2015-07-04T08:30Z'),
    arrivalDelayMinutes: 41,
    weatherDelayMinutes: 30,
    nasDelayMinutes: 0,
    cancelled: false,
  };

  it.each([
    ['BTS ids', ID_HEADER, '2015-07-04,19977,"0088",11292,13930,"0005",41.00,145.00,30.00,,'],
    [
      'BTS codes',
      'FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,ARR_DELAY,WEATHER_DELAY,NAS_DELAY',
      '7/4/2015 12:00:00 AM,UA,88,DEN,ORD,5,330,41.00,30.00,0.00',
    ],
    [
      'BTS monthly',
      '"Year","Month","DayofMonth","FlightDate","Reporting_Airline","Flight_Number_Reporting_Airline","Origin","Dest","CRSDepTime","ArrDelay","CRSElapsedTime","WeatherDelay","NASDelay",',
      '2015,7,4,2015-07-04,"UA","88","DEN","ORD","0005",41.00,145.00,30.00,0.00,',
    ],
    [
      'Data Expo',
      'Year,Month,DayofMonth,CRSDepTime,CRSArrTime,UniqueCarrier,FlightNum,CRSElapsedTime,ArrDelay,Origin,Dest,WeatherDelay,NASDelay',
      '2015,7,4,5,330,UA,88,NA,41,DEN,ORD,30,NA',
    ],
    [
      'Kaggle, whose October has ids',
      'YEAR,MONTH,DAY,AIRLINE,FLIGHT_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,SCHEDULED_DEPARTURE,SCHEDULED_TIME,ARRIVAL_DELAY,AIR_SYSTEM_DELAY,WEATHER_DELAY',
      '2015,7,4,UA,88,11292,13930,0005,145,41,,30',
    ],
    [
      'the fields of the API',
      'carrier,flightNumber,origin,destination,scheduledDeparture,scheduledDurationMinutes,actualArrival,weatherDelayMinutes,nasDelayMinutes',
      'ua,88,kden,ord,2015-07-04T00:05,145,2015-07-04T09:11Z,30,0',
    ],
  ])('%s', async (_, header, row) => {
    await store.import(BTS_AIRPORTS);
    await store.import(BTS_CARRIERS);
    const { flights, warnings } = await read(header, row);
    expect(flights).toMatchObject([{ ...flight, carrierDelayMinutes: null, arrivalEstimated: false }]);
    expect(warnings).toEqual([]);
  });
});

describe('scheduled times', () => {
  it.each([
    [
      '2400 is the next midnight',
      '2023-01-10,UA,EWR,ORD,2400,0130,,,0',
      '2023-01-11T05:00Z',
      '2023-01-11T07:30Z',
    ],
    [
      'an arrival on the next day',
      '2023-01-10,UA,SFO,EWR,2230,0650,,,0',
      '2023-01-11T06:30Z',
      '2023-01-11T11:50Z',
    ],
    [
      'an arrival before the departure by the clock',
      '2023-01-10,DL,ATL,BHM,0005,2359,,,0',
      '2023-01-10T05:05Z',
      '2023-01-10T05:59Z',
    ],
    ['across the date line', '2023-01-10,UA,GUM,HNL,0700,1810,,,0', '2023-01-09T21:00Z', '2023-01-10T04:10Z'],
    ['Arizona in summer', '2023-07-10,AA,PHX,DEN,0800,1050,,,0', '2023-07-10T15:00Z', '2023-07-10T16:50Z'],
    [
      'through the spring change',
      '2023-03-11,UA,SFO,EWR,2230,0750,,,0',
      '2023-03-12T06:30Z',
      '2023-03-12T11:50Z',
    ],
    [
      'through the autumn change',
      '2023-11-04,UA,SFO,EWR,2230,0550,,,0',
      '2023-11-05T05:30Z',
      '2023-11-05T10:50Z',
    ],
    ['the first 01:30', '2023-11-05,UA,EWR,MIA,0130,0330,180,,0', '2023-11-05T05:30Z', '2023-11-05T08:30Z'],
    ['the second 01:30', '2023-11-05,UA,EWR,MIA,0130,0430,180,,0', '2023-11-05T06:30Z', '2023-11-05T09:30Z'],
  ])('%s', async (_, row, departure, arrival) => {
    const { flights, warnings } = await read(TIMES, row);
    expect(flights).toMatchObject([{ scheduledDeparture: at(departure), scheduledArrival: at(arrival) }]);
    expect(warnings).toEqual([]);
  });

  it('says what it made of a skipped or a repeated hour', async () => {
    const { flights, warnings } = await read(
      TIMES,
      '2023-03-12,UA,EWR,MIA,0230,,180,,0',
      '2023-11-05,UA,EWR,MIA,0130,,180,,0',
    );
    expect(flights.map((flight) => flight.scheduledDeparture)).toEqual([
      at('2023-03-12T07:30Z'),
      at('2023-11-05T05:30Z'),
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/skips.*line 2/),
      expect.stringMatching(/repeats.*line 3/),
    ]);
  });

  it('replaces a missing or non-positive duration by the arrival, the route or the distance', async () => {
    await store.import(lines(TIMES, '2020-01-01,UA,EWR,MIA,0700,,171,,0'));
    const { flights, warnings } = await read(
      TIMES,
      '2023-01-10,UA,EWR,BOS,0700,,77,,0',
      '2023-01-10,UA,EWR,BOS,0800,0905,-25,,0',
      '2023-01-10,UA,EWR,BOS,0900,,77,,0',
      '2023-01-10,UA,EWR,BOS,1000,0955,0,,0',
      '2023-01-10,UA,EWR,MIA,1100,,,,0',
      '2023-01-10,UA,EWR,SFO,1200,,,,0',
    );
    const durations = flights.map((flight) => (flight.scheduledArrival - flight.scheduledDeparture) / 60_000);
    expect(durations).toEqual([171, 77, 65, 77, 77, 171, 353]);
    expect(flights.map((flight) => flight.arrivalEstimated)).toEqual([
      false,
      false,
      false,
      false,
      true,
      true,
      true,
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/0 or less.*2 rows/),
      expect.stringMatching(/usual duration.*3 rows/),
    ]);
  });
});

it.each([
  ['early, before midnight', '2023-01-10,UA,EWR,MIA,0005,,180,2354,0', -11],
  ['late, after midnight', '2023-01-10,UA,EWR,MIA,2350,,180,0020,25', 30],
  ['at 2400', '2023-01-10,UA,EWR,MIA,2350,,180,2400,', 10],
  ['over a day late', '2023-01-10,UA,EWR,MIA,0900,,180,0930,1461', 1470],
  ['across the skipped hour', '2023-03-12,UA,EWR,MIA,0150,,180,0310,15', 20],
])('works out the delay of a departure %s', async (_, row, minutes) => {
  expect((await read(TIMES, row)).flights).toMatchObject([{ departureDelayMinutes: minutes }]);
});

describe('missing columns', () => {
  it('refuses flights with no scheduled time, naming the column to tick', async () => {
    const file = await read('FL_DATE,CARRIER,ORIGIN,DEST,DEP_TIME,ARR_DELAY', '2023-01-10,UA,EWR,MIA,0700,3');
    expect(file).toMatchObject({ status: 'refused', kind: 'flights', flights: [] });
    expect(file.error).toMatch(/tick CRSDepTime \(CRS_DEP_TIME\)/);
  });

  it('stores flights with no carrier and no arrival delay as schedules, with warnings', async () => {
    const { flights, warnings } = await read(
      'FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,CRS_ELAPSED_TIME',
      '2023-01-10,EWR,MIA,700,180',
    );
    expect(flights).toMatchObject([{ carrier: null, arrivalDelayMinutes: null, weatherDelayMinutes: null }]);
    expect(warnings).toEqual([
      expect.stringMatching(/as schedules.*ARR_DELAY/),
      expect.stringMatching(/no carrier/),
    ]);
  });
});

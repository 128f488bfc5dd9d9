import { describe, expect, test } from 'vitest';
import { readWeather } from '../support/weather-files.ts';

const at = Date.parse;
const lines = (...rows) => rows.join('\n');
const reference = [{ table: 'qclcdStations', key: '14739', callSign: 'BOS', utcOffsetMinutes: -300 }];
const read = (text, options) => readWeather(text, { reference, reportsUntil: at('2023-08-01'), ...options });

const QCLCD =
  'WBAN,Date,Time,StationType,SkyCondition,Visibility,WeatherType,DryBulbFarenheit,DryBulbCelsius,DewPointCelsius,RelativeHumidity,WindSpeed,WindDirection,ValueForWindCharacter,RecordType,HourlyPrecip,Altimeter';
const LCD =
  'STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyDewPointTemperature,HourlyDryBulbTemperature,HourlyPrecipitation,HourlyPresentWeatherType,HourlySkyConditions,HourlyVisibility,HourlyWindDirection,HourlyWindGustSpeed,HourlyWindSpeed,REM';
const IEM =
  'station,valid,tmpf,dwpf,relh,drct,sknt,p01i,alti,vsby,gust,skyc1,skyc2,skyl1,skyl2,wxcodes,metar';
const CACHE =
  'No errors\nNo warnings\n12 ms\ndata source=metars\n1 results\nraw_text,station_id,observation_time,temp_c,dewpoint_c,wind_dir_degrees,wind_speed_kt,wind_gust_kt,visibility_statute_mi,altim_in_hg,wx_string,sky_cover,cloud_base_ft_agl,sky_cover,cloud_base_ft_agl,precip_in,vert_vis_ft,metar_type';

describe('one report gives the same values in every format', () => {
  // In summer and across midnight in UTC, so that daylight saving or a lost day would show.
  const RAW = 'KBOS 150154Z 04018G27KT 1 3/4SM -RA BR FEW004 BKN009 19/18 A2968 RMK AO2 P0004 T01940183';
  const expected = {
    station: 'KBOS',
    observedAt: at('2023-07-15T01:54Z'),
    windKnots: 18,
    gustKnots: 27,
    windDirectionDegrees: 40,
    visibilityMiles: 1.75,
    skyCover: 'FEW',
    cloudBaseFeet: 400,
    ceilingFeet: 900,
    weatherCodes: '-RA BR',
    temperatureC: 19.4,
    dewPointC: 18.3,
    humidityPercent: 93,
    altimeterHpa: 1005.1,
    precipitationMm: 1,
    special: false,
    corrected: false,
  };
  const remark = (raw) => raw && `MET10107/14/23 20:54:02 METAR ${raw} (AB)`;
  const clouds = [
    { cover: 'FEW', base: 400 },
    { cover: 'BKN', base: 900 },
  ];
  const entry = {
    icaoId: 'KBOS',
    obsTime: expected.observedAt / 1000,
    reportTime: '2023-07-15T02:00:00Z',
    clouds,
  };
  const values = {
    temp: 19.4,
    dewp: 18.3,
    wdir: 40,
    wspd: 18,
    wgst: 27,
    visib: 1.75,
    altim: 1005.1,
    precip: 0.04,
  };
  const files = {
    'LCD 1': (raw) =>
      `${LCD}\n72509014739,2023-07-14T20:54:00,FM-15,29.68,65,67,0.04,-RA:02 BR:1 |RA |RA,FEW:02 4 BKN:07 9,1.75,40,31,21,${remark(raw)}`,
    'LCD 2': (raw) =>
      `${LCD}\nUSW00014739,2023-07-14T20:54:00,FM-15,1005.1,18.3,19.4,1,-RA:02 BR:1 |RA BR |RA,FEW:02 1.22 BKN:07 2.74,2.816,40,13.9,9.3,${remark(raw)}`,
    IEM: (raw) =>
      `${IEM}\nBOS,2023-07-15 01:54,67.00,65.00,93.27,40,18,0.04,29.68,1.75,27,FEW,BKN,400,900,-RA BR,${raw}`,
    'cache CSV': (raw) =>
      `${CACHE}\n${raw},KBOS,2023-07-15T01:54:00Z,19.4,18.3,40,18,27,1.75,29.68,-RA BR,FEW,400,BKN,900,0.04,,METAR`,
    JSON: (raw) => JSON.stringify([{ ...entry, ...values, wxString: '-RA BR', rawOb: raw }]),
  };

  test.each([
    ...Object.entries(files).flatMap(([name, file]) => [
      [`${name} by its columns`, file(''), null],
      [`${name} by its raw report`, file(RAW), `METAR ${RAW}`],
    ]),
    [
      'QCLCD',
      `${QCLCD}\n14739,20230714,2054,11,FEW004 BKN009, 1.75,-RA BR,67,19.4,18.3, 93,21,040,31,AA,0.04,29.68`,
      null,
    ],
    ['raw text', RAW, `METAR ${RAW}`],
  ])('%s', async (_, text, rawText) => {
    expect((await read(text)).observations).toEqual([{ ...expected, rawText }]);
  });
});

test('QCLCD: marks for missing, trace, variable and suspect values, and lost zeros', async () => {
  const { observations } = await read(
    lines(
      QCLCD,
      '14739,20230114,15,11,VV001s,0.06,FG+ -SN,23,M,M, 88, 5,VR , ,SP,  T,M',
      '14739,20230114,2340,11,M,10.00s, ,M,-5.0s,M,M, 0,000, ,AA, ,30.43',
      '14739,20230114,2354,,CLR,10.00,,,-5.0,,,,,,AA,,',
    ),
  );
  expect(observations).toMatchObject([
    {
      observedAt: at('2023-01-14T05:15Z'),
      ceilingFeet: 100,
      visibilityMiles: 0.0625,
      weatherCodes: 'FG -SN',
    },
    {
      observedAt: at('2023-01-15T04:40Z'),
      skyCover: null,
      temperatureC: -5,
      weatherCodes: '',
      precipitationMm: 0,
    },
    { skyCover: 'CLR', weatherCodes: null, precipitationMm: null },
  ]);
  expect(observations[0]).toMatchObject({
    temperatureC: -5,
    humidityPercent: 88,
    windDirectionDegrees: null,
    precipitationMm: 0.1,
    altimeterHpa: null,
    special: true,
  });
});

test('QCLCD: sets bad rows aside with their line and reason', async () => {
  const good = '14739,20230114,0054,11,CLR,10,,,5,,,5,010,,AA,,30.00';
  const faults = [
    ['14739', '99998'],
    ['0054', '0075'],
    ['CLR', 'cloudy'],
    [',,,5,,,', ',,,95,,,'],
    ['30.00', 'high'],
  ];
  const { rejected } = await read(lines(QCLCD, ...faults.map(([from, to]) => good.replace(from, to))));
  expect(rejected.map(({ line, message }) => `${line}: ${message}`)).toEqual([
    '2: Unknown station "99998"',
    '3: Time "0075" is not a time of day',
    '4: SkyCondition "cloudy" is not a sky condition',
    '5: A temperature of 95 °C is outside the plausible -90 to 60',
    '6: Altimeter "high" is not a number',
  ]);
});

test('LCD: learns its station from a raw report, and skips summaries and repeated headers', async () => {
  const { observations, skipped, rejected } = await read(
    lines(
      LCD,
      '72509014739,2023-01-14T08:54:00,FM-15,,,,,,,,,,,MET06101/14/23 08:54:02 METAR KBOS 141354Z COR 10SM',
      '72509014739,2023-01-14T23:59:00,SOD  ,,,,,,,,,,,',
      LCD,
      '72509014739,2023-01-15T01:00:00,FM-12,,20,30,,,26,9.94,10,,5,SYN080',
      '72509014739,2023-01-15T01:10:00,FM-16,30.01s,*,32s,Ts,FZ:8 -RA:02 BR:1 |s RA s |,VV:09 2,0.25V,VRB,,5,',
    ),
    { reference: [] },
  );
  expect({ skipped, rejected }).toEqual({
    skipped: ['daily summaries', 'synoptic reports (FM-12)'],
    rejected: [],
  });
  expect(observations).toMatchObject([
    { observedAt: at('2023-01-14T13:54Z'), corrected: true },
    { station: 'KBOS', observedAt: at('2023-01-15T06:10Z'), temperatureC: 0, dewPointC: null, special: true },
  ]);
  expect(observations[1]).toMatchObject({
    weatherCodes: '-FZRA BR',
    precipitationMm: 0.1,
    visibilityMiles: 0.25,
    ceilingFeet: 200,
  });
});

test('IEM: other units, a trace, and stations outside the lower 48', async () => {
  const text = lines(
    '#DEBUG: Format Typ -> comma',
    'station,valid,tmpc,sped,p01m',
    'PHNL,2023-07-15 01:53,27.2,11.5,0.0001',
  );
  expect((await read(text)).observations).toMatchObject([
    { station: 'PHNL', temperatureC: 27.2, windKnots: 10, precipitationMm: 0.1, weatherCodes: null },
  ]);
});

test('IEM: a download in local time is given away by its raw reports', async () => {
  const { observations, warnings } = await read(
    lines(
      'station,valid,tmpf,metar',
      'BOS,2023-07-31 21:54,M,KBOS 010154Z 10SM',
      'BOS,2023-07-31 22:54,70,M',
    ),
  );
  expect(observations.map(({ observedAt }) => observedAt)).toEqual([
    at('2023-08-01T01:54Z'),
    at('2023-08-01T02:54Z'),
  ]);
  expect(warnings).toEqual([expect.stringContaining('not in UTC')]);
});

test('aviationweather.gov: bounds, variable wind and an obscured sky without raw text', async () => {
  const json = [
    { icaoId: 'KBOS', obsTime: 1_689_386_040, visib: '10+', wdir: 'VRB', wspd: 3, cover: 'CLR' },
    { icaoId: 'KBOS', obsTime: 'soon' },
  ];
  expect(await read(JSON.stringify(json))).toMatchObject({
    observations: [{ visibilityMiles: 10, windDirectionDegrees: null, skyCover: 'CLR' }],
    rejected: [{ message: 'obsTime is not a time' }],
  });
  const csv = lines(CACHE, ',KBOS,2023-07-15T01:54:00Z,,,VRB,3,,10+,0.00,,OVX,0,,,,200,SPECI');
  expect((await read(csv)).observations).toMatchObject([
    { visibilityMiles: 10, skyCover: 'VV', ceilingFeet: 200, altimeterHpa: null, special: true },
  ]);
});

describe('forecasts', () => {
  const TAF =
    'KBOS 311730Z 3118/0118 27010KT P6SM SKC TEMPO 3120/3124 2SM TSRA BKN020CB FM010300 30005KT 3SM BR OVC008';
  const ARCHIVE = 'station,valid,fx_valid,raw,is_tempo,product_id';

  test('are the same from text, JSON, the cache and the interleaved rows of the archive', async () => {
    const [expected] = (await read(TAF)).forecasts;
    const json = JSON.stringify([
      { icaoId: 'KBOS', issueTime: '2023-07-31T17:30:00.000Z', rawTAF: `TAF ${TAF}` },
    ]);
    expect((await read(json)).forecasts).toEqual([expected]);
    const cache = `raw_text,station_id,issue_time\n${TAF},KBOS,2023-07-31T17:30:00Z`;
    expect((await read(cache)).forecasts).toEqual([expected]);
    const { forecasts } = await read(
      lines(
        ARCHIVE,
        'KBOS,2023-07-31 17:30,2023-07-31 17:30,27010KT P6SM SKC,False,A',
        'KPVD,2023-07-31 17:30,2023-07-31 17:30,18004KT P6SM SKC,False,B',
        'KBOS,2023-07-31 17:30,2023-07-31 20:00,3120/3124 2SM TSRA BKN020CB,True,A',
        'KPVD,2023-07-31 17:30,2023-08-01 20:00,FM012000 18009KT P6SM SKC,False,B',
        'KBOS,2023-07-31 17:30,2023-08-01 03:00,FM010300 30005KT 3SM BR OVC008,False,A',
      ),
    );
    expect(forecasts).toMatchObject([
      { ...expected, rawText: null },
      { station: 'KPVD', validTo: at('2023-08-02T00:00Z') },
    ]);
  });

  test("in the archive: an amendment's period, a stated period, and a forecast cut short", async () => {
    const { forecasts, rejected } = await read(
      lines(
        ARCHIVE,
        'KBOS,2023-07-12 19:10,2023-07-12 19:10,27010KT P6SM SKC,False,A-AAB',
        'KPVD,2023-07-12 19:10,2023-07-12 19:10,1219/1324 27010KT P6SM SKC,False,B',
        'KORH,2023-07-12 19:10,2023-07-13 03:00,FM130300 30005KT,False,C',
      ),
    );
    expect(forecasts).toMatchObject([
      { validFrom: at('2023-07-12T19:00Z'), validTo: at('2023-07-13T18:00Z') },
      { validTo: at('2023-07-14T00:00Z') },
    ]);
    expect(rejected).toEqual([{ line: 4, message: 'The forecast for KORH lacks its opening group' }]);
  });
});

test('raw text says which dates it assumed, unless it was told', async () => {
  const text = 'KBOS 302354Z 10SM\nKBOS 010054Z 10SM';
  const assumed = await read(text, { reportsUntil: undefined, importedAt: at('2023-05-10T12:00Z') });
  expect(assumed.warnings).toEqual([expect.stringMatching(/2023-04-30 to 2023-05-01.*--reports-until/)]);
  expect(await read(text, { reportsUntil: at('2019-12-02') })).toMatchObject({
    observations: [{ observedAt: at('2019-11-30T23:54Z') }, { observedAt: at('2019-12-01T00:54Z') }],
    warnings: [],
  });
});

test('an unknown table that starts with raw reports is not taken for raw text', async () => {
  const text = lines('report,when,note', 'KBOS 150154Z 10SM CLR,2019-07-15 01:54,checked');
  await expect(read(text)).rejects.toThrow(/no known format/);
});

test('our own export: guarded text, no weather, and a station known only by number', async () => {
  const { observations } = await read(
    lines(
      'station,observedAt,temperatureC,visibilityMiles,skyCover,weatherCodes,special',
      "KBOS,2023-07-15T01:54:00Z,-1.5,0.0625,VV,'-SN FG,true",
      'WBAN03017,2023-07-15T01:54:00Z,20,10,,NSW,false',
    ),
  );
  expect(observations).toMatchObject([
    { temperatureC: -1.5, visibilityMiles: 0.0625, skyCover: 'VV', weatherCodes: '-SN FG', special: true },
    { station: 'WBAN03017', skyCover: null, weatherCodes: '' },
  ]);
});

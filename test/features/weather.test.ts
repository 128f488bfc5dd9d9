import { expect, test } from 'vitest';
import { HINDSIGHT } from '#src/aviation/features/availability.js';
import { at, builder, featuresOf, observation, period } from './world.ts';

test('slots are hours, so a gap stays a gap, and each end reads its own station', () => {
  const observations = [
    observation('KEWR', -9, { windKnots: 30, gustKnots: 45, weatherCodes: '+TSRA', special: true }),
    observation('KEWR', -40, { windKnots: 35 }),
    observation('KEWR', -129, { windKnots: 12 }),
    observation('KEWR', -250, { windKnots: 50 }),
    observation('KDEN', -7, { visibilityMiles: 0.5, skyCover: 'VV', ceilingFeet: 200, cloudBaseFeet: 200 }),
  ];
  expect(featuresOf({ observations })).toMatchObject({
    originWindKnots_0h: 30,
    originWindKnots_1h: NaN,
    originWindKnots_2h: 12,
    originWindKnots_3h: NaN,
    originWorstWindKnots: 35,
    originTrendWindKnots: 18,
    originThunder_0h: 1,
    originSpecialReports: 1,
    originReportAgeMinutes: 9,
    originFlightCategory_0h: 0,
    destinationThunder_0h: 0,
    destinationFlightCategory_0h: 3,
    destinationCeilingFeet_0h: 200,
  });
});

test('the last report is used for six hours, with its age', () => {
  const after = (minutes) => featuresOf({ observations: [observation('KEWR', -minutes)] });
  expect(after(300)).toMatchObject({ originWindKnots_0h: 5, originReportAgeMinutes: 300 });
  expect(after(360)).toMatchObject({
    originWindKnots_0h: NaN,
    originReportAgeMinutes: NaN,
    originPrecipitationMm_0h: NaN,
  });
});

const forecasts = [
  { station: 'KDEN', issuedAt: at(-400), periods: [period('prevailing', -400, 1000, { windKnots: 1 })] },
  {
    station: 'KDEN',
    issuedAt: at(-30),
    periods: [
      period('prevailing', -30, 280, { windKnots: 8 }),
      period('prevailing', 280, 1000, { windKnots: 18 }),
      period('temporary', 330, 500, { weatherCodes: 'TSRA', probabilityPercent: 30 }),
      period('temporary', 380, 500, { visibilityMiles: 2 }),
      period('temporary', 600, 700, { weatherCodes: 'SN' }),
    ],
  },
];

test('the newest forecast is read at the scheduled time, with TEMPO and PROB groups as risks', () => {
  expect(featuresOf({ forecasts })).toMatchObject({
    destinationForecastWindKnots: 18,
    destinationForecastThunder: 0,
    destinationForecastThunderRisk: Math.fround(0.3),
    destinationForecastInstrumentRisk: 0.5,
    destinationForecastWinterRisk: 0,
    originForecastThunderRisk: NaN,
  });
});

test('hindsight trains on reports up to the scheduled arrival, and serves from the forecast', () => {
  const observations = [
    observation('KDEN', 350, { windKnots: 22 }),
    observation('KDEN', 370, { windKnots: 60 }),
  ];
  const features = (fields) =>
    featuresOf({ observations, forecasts }, fields, builder({ timing: 'hindsight' }));
  expect(features({ availability: HINDSIGHT })).toMatchObject({
    destinationWindKnots_0h: 22,
    destinationWindKnots_2h: NaN,
  });
  expect(features({})).toMatchObject({ destinationWindKnots_0h: 18, destinationWindKnots_2h: 8 });
});

test('supplied reports replace the stored ones from their time on', () => {
  const observations = [
    observation('KEWR', -70, { windKnots: 7 }),
    observation('KEWR', -5, { windKnots: 9 }),
  ];
  const suppliedWeather = { origin: { observations: [observation('KEWR', -20, { windKnots: 40 })] } };
  expect(featuresOf({ observations }, { suppliedWeather })).toMatchObject({
    originWindKnots_0h: 40,
    originWindKnots_1h: 7,
  });
});

import { describe, expect, it } from 'vitest';
import { Vocabulary } from '#src/common/vocabulary.js';
import { Random } from '#src/ml/random.js';
import { analyse } from '#src/monitoring/drift/analysis/analyse.js';

const CARRIERS = ['UA', 'DL', 'AA'];
const ORIGINS = ['EWR', 'JFK', 'LGA', 'HPN'];
const column = (name, group, factor, importance, keys = undefined) => {
  const kind = keys ? 'category' : 'numeric';
  return { name, group, factor, importance, kind, vocabulary: keys && new Vocabulary(keys, false) };
};
const COLUMNS = [
  column('carrier', 'schedule', 'carrier', 0.1, CARRIERS),
  column('origin', 'schedule', 'route', 0.05, ORIGINS),
  column('month', 'schedule', 'calendar', 0.02),
  column('leadMinutes', 'schedule', 'leadTime', 0.03),
  column('originTemperatureC_0h', 'weather', 'originWeather', 0.15),
  column('originWindKnots_0h', 'weather', 'originWeather', 0.25),
  column('inboundStage', 'aircraft', 'inboundAircraft', 0.4),
];

/** Seasons, and warm or cold spells that last for days. */
const TEMPERATURES = (() => {
  const random = new Random(7);
  let spell = 0;
  return Array.from({ length: 800 }, (_, day) => {
    spell = 0.7 * spell + 9 * (random.next() - 0.5);
    return 12 - 12 * Math.cos((2 * Math.PI * day) / 365.25) + spell;
  });
})();

function table(firstDay, dayCount, flightsPerDay, alter = () => ({})) {
  const random = new Random(firstDay);
  const rows = Array.from({ length: dayCount * flightsPerDay }, (_, index) => {
    const day = firstDay + Math.floor(index / flightsPerDay);
    const score = 0.05 + 0.6 * random.next() ** 2;
    const usual = {
      day,
      score,
      carrier: CARRIERS[random.below(3)],
      origin: ORIGINS[random.next() < 0.04 ? 3 : random.below(3)],
      month: 1 + Math.floor((day % 365) / 30.5),
      leadMinutes: Math.round(1440 * random.next() ** 3),
      originTemperatureC_0h: Math.round(TEMPERATURES[day] + 6 * (random.next() - 0.5)),
      originWindKnots_0h: Math.round(16 * random.next()),
      outcome: random.next() < score,
    };
    const row = { ...usual, ...alter(usual, random) };
    return { inboundStage: row.leadMinutes < 60 ? 2 : row.leadMinutes < 240 ? 1 : 0, ...row };
  });
  const valuesOf = ({ name, vocabulary }) =>
    Float32Array.from(rows, (row) => (vocabulary ? vocabulary.codeOf(row[name]) : row[name]));
  return {
    days: rows.map(({ day }) => day),
    columns: new Map(COLUMNS.map((each) => [each.name, valuesOf(each)])),
    scores: Float32Array.from(rows, ({ score }) => score),
    flights: rows,
    leadMinutes: rows.map(({ leadMinutes }) => leadMinutes),
    outcomes: rows.map(({ outcome }) => outcome),
  };
}

const YEAR = table(0, 365, 44);
const JULY = 365 + 190;

function report(window, { history = YEAR, source = 'history', isHindsight = false } = {}) {
  const stationOf = (airport) => `K${airport}`;
  return analyse({
    source,
    columns: COLUMNS,
    decisionThreshold: 0.3,
    knownCalibrationError: 0.02,
    isHindsight,
    history,
    window,
    stationOf,
  });
}

const week = (alter = undefined) => table(JULY, 7, 300, alter);
const lasting = ({ findings }) =>
  findings.filter(({ persistent }) => persistent).map(({ kind, subject }) => `${kind} ${subject}`);
const feature = ({ features }, wanted) => features.find(({ name }) => name === wanted);
const fahrenheit = (row) => ({ originTemperatureC_0h: row.originTemperatureC_0h * 1.8 + 32 });

describe('what is no drift', () => {
  it('is a week of each month in the next year, though fixed PSI cut-offs would flag most', async () => {
    const reports = [];
    for (let day = 365; day < 730; day += 30) reports.push(await report(table(day, 7, 100)));
    expect(reports.flatMap(lasting)).toEqual([]);
    expect(new Set(reports.map(({ reference }) => reference.sameSeason))).toEqual(new Set([true]));
    const overFixedLimit = reports.filter((each) => feature(each, 'originTemperatureC_0h').psi > 0.25);
    expect(overFixedLimit.length).toBeGreaterThan(reports.length / 2);
  });

  it('is one storm, even across midnight', async () => {
    const storm = await report(
      week(({ day }) => (day === JULY + 3 || day === JULY + 4) && { originWindKnots_0h: 60 }),
    );
    expect(storm.status).toBe('watch');
    expect(feature(storm, 'originWindKnots_0h').status).toBe('watch');
  });

  it('is a season that history lacks', async () => {
    const summer = await report(table(JULY, 7, 300), { history: table(100, 50, 200) });
    expect(summer).toMatchObject({ status: 'stable', reference: { sameSeason: false } });
    expect(feature(summer, 'month')).toMatchObject({ status: 'ignored', limit: null });
    expect(feature(summer, 'month').psi).toBeGreaterThan(5);
  });

  it('is an app that asks about one carrier, always shortly before departure', async () => {
    const window = week(() => ({ carrier: 'DL', leadMinutes: 30 }));
    expect((await report(window, { source: 'live' })).status).toBe('stable');
    expect(lasting(await report(window))).toEqual(['shift inboundStage', 'shift carrier']);
  });

  it('is the lack of live inputs days ahead, or for a hindsight model', async () => {
    const blank = { originTemperatureC_0h: NaN, originWindKnots_0h: NaN };
    const farAhead = week((_, random) => random.next() < 0.6 && { ...blank, leadMinutes: 5000 });
    expect((await report(farAhead, { source: 'live' })).status).toBe('stable');
    expect(
      (
        await report(
          week(() => blank),
          { source: 'live', isHindsight: true },
        )
      ).status,
    ).toBe('stable');
  });
});

describe('drift', () => {
  it('names a feature whose unit changed, with or without the season in history', async () => {
    expect(lasting(await report(week(fahrenheit)))).toEqual(['shift originTemperatureC_0h']);
    const spring = { history: table(100, 50, 200) };
    expect(lasting(await report(week(fahrenheit), spring))).toEqual(['shift originTemperatureC_0h']);
  });

  it('is found in a window that the model has seen, since that is left out of its reference', async () => {
    const fault = (row) => row.day >= 190 && row.day < 197 && fahrenheit(row);
    const seen = await report(table(190, 7, 300, fault), { history: table(0, 365, 44, fault) });
    expect(lasting(seen)).toEqual(['shift originTemperatureC_0h']);
  });

  it('names the one station whose unit changed', async () => {
    const knotsAsKmh = (row) =>
      row.origin === 'JFK' && { originWindKnots_0h: row.originWindKnots_0h * 1.852 };
    expect(lasting(await report(week(knotsAsKmh)))).toEqual(['shift KJFK', 'shift originWindKnots_0h']);
  });

  it('names a small station that went silent', async () => {
    const dead = ({ origin }) => origin === 'HPN' && { originTemperatureC_0h: NaN, originWindKnots_0h: NaN };
    expect(lasting(await report(week(dead)))).toEqual(['silent_station KHPN']);
  });

  it('names an input that went missing', async () => {
    expect(lasting(await report(week(() => ({ inboundStage: NaN }))))).toEqual(['missing inboundStage']);
  });

  it('names a new carrier', async () => {
    const result = await report(week((_, random) => random.next() < 0.03 && { carrier: 'ZZ' }));
    expect(lasting(result)).toEqual(['unseen ZZ']);
    expect(feature(result, 'carrier').unseenRate).toBeCloseTo(0.03, 1);
    expect(feature(result, 'carrier').histogram.at(-1)).toMatchObject({ label: 'ZZ', reference: 0 });
  });

  it('notices scores that move, and outcomes that no longer follow them', async () => {
    const higher = week(({ score }) => ({ score: score + 0.3, outcome: null }));
    expect(lasting(await report(higher))).toEqual(['score_shift score']);
    const unrelated = week((_, random) => ({ outcome: random.next() < 0.25 }));
    expect(lasting(await report(unrelated))).toEqual(['performance aucRoc']);
    const worse = week(({ score }, random) => ({ outcome: random.next() < score + 0.25 }));
    expect(lasting(await report(worse))).toEqual(['performance calibration']);
  });
});

describe('a report', () => {
  it('ranks features by importance, and estimates performance where outcomes are still open', async () => {
    const { features, performance } = await report(week(({ day }) => day > JULY + 3 && { outcome: null }));
    expect(features.map(({ name }) => name).slice(0, 2)).toEqual(['inboundStage', 'originWindKnots_0h']);
    expect([performance.realised.rows, performance.estimated.rows]).toEqual([1200, 900]);
    expect(Math.abs(performance.estimated.aucRoc - performance.realised.aucRoc)).toBeLessThan(0.04);
    for (const { histogram } of features) {
      expect(histogram.reduce((sum, { current }) => sum + current, 0)).toBeCloseTo(1);
    }
  });

  it('says when there is not enough data', async () => {
    const few = await report(table(JULY, 7, 20, fahrenheit));
    expect(few).toMatchObject({ status: 'not_enough_data', rows: 140, findings: [] });
    expect(few.summary).toContain('not enough data');
  });
});

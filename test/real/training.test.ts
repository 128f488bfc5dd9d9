import { beforeAll, describe, expect, it } from 'vitest';
import { isDelayed } from '#src/aviation/labels/labels.js';
import { query } from '../support/database.ts';
import { realData } from '../support/files.ts';
import { flightcast, flightcastJson } from '../support/program.ts';
import { realDatabase } from '../support/training.ts';

const experiment = (name) => realData(`../experiments/${name}.yaml`);
const NO_SLICES = ['--set', 'train.sliceRows=0'];

describe('us-2012-05', () => {
  let env;
  beforeAll(async () => (env = { DATABASE_URL: await realDatabase('us-2012-05') }));

  it('has the known number of delayed flights under each rule', async () => {
    const outcomes = await query(
      env.DATABASE_URL,
      `SELECT arrival_delay_minutes AS "arrivalDelayMinutes", weather_delay_minutes AS "weatherDelayMinutes",
         nas_delay_minutes AS "nasDelayMinutes", cancelled, diverted, count(*)::integer AS flights
       FROM flights GROUP BY 1, 2, 3, 4, 5`,
    );
    const counts = (rule) =>
      [15, 30, 60].map((thresholdMinutes) =>
        outcomes.reduce(
          (sum, outcome) => sum + (isDelayed(outcome, { rule, thresholdMinutes }) ? outcome.flights : 0),
          0,
        ),
      );
    expect(['any', 'weather', 'd1', 'd2', 'd3'].map(counts)).toEqual([
      [61_615, 35_727, 16_870],
      [2374, 1572, 795],
      [13_901, 6062, 2394],
      [22_094, 9888, 3994],
      [35_091, 19_433, 9078],
    ]);
  });

  it('gives a ROC area of 0.71 from schedule and weather, two hours ahead', async () => {
    const { holdout } = await flightcastJson(['train', experiment('weather-any-15'), ...NO_SLICES], env);
    expect(holdout.rows).toBe(80_033);
    expect(holdout.aucRoc).toBeGreaterThanOrEqual(0.71);
  });

  it("gives 88% accuracy under the paper's protocol", async () => {
    const { holdout, rowCounts } = await flightcastJson(
      ['train', experiment('paper-d2-60'), ...NO_SLICES],
      env,
    );
    expect(rowCounts).toContainEqual({ step: 'Of which delayed', rows: 3994 });
    expect(holdout.accuracy).toBeGreaterThanOrEqual(0.88);
  });
});

describe('us-2024-09', () => {
  it('trains on its flown flights, and refuses a rule that needs causes', async () => {
    const env = { DATABASE_URL: await realDatabase('us-2024-09') };
    const { holdout, baseline, rowCounts } = await flightcastJson(
      ['train', experiment('weather-any-15'), ...NO_SLICES],
      env,
    );
    expect(rowCounts.slice(0, 3).map(({ rows }) => rows)).toEqual([
      151_878,
      151_878 - 387,
      151_878 - 387 - 296,
    ]);
    expect(holdout.aucRoc).toBeGreaterThan(baseline.aucRoc + 0.1);
    expect(await flightcast(['train', 'd2-30'], env)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('label.rule d2 needs delay causes'),
    });
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HOUR } from '#src/aviation/instant.js';
import { wasCalm } from '#src/aviation/labels/calm.js';
import { isDelayed, LABEL_RULES } from '#src/aviation/labels/labels.js';
import { Timeline } from '#src/aviation/timeline/timeline.js';
import { observation } from '../support/synthetic.ts';

const outcome = (arrivalDelayMinutes, weatherDelayMinutes, nasDelayMinutes, others = {}) => ({
  arrivalDelayMinutes,
  weatherDelayMinutes,
  nasDelayMinutes,
  cancelled: false,
  diverted: false,
  ...others,
});

describe('label rules', () => {
  it('follow their definitions at every threshold', () => {
    const cause = fc.oneof(fc.constant(0), fc.nat(40));
    const arrival = fc.integer({ min: -10, max: 50 });
    const threshold = fc.integer({ min: 1, max: 40 });
    const property = fc.property(arrival, cause, cause, threshold, fc.boolean(), (A, W, N, T, calm) => {
      const d2 = A >= T && (W > 0 || N >= T);
      const labels = LABEL_RULES.map((rule) => [
        rule,
        isDelayed(outcome(A, W, N), { rule, thresholdMinutes: T }, calm),
      ]);
      expect(Object.fromEntries(labels)).toEqual({
        any: A >= T,
        weather: W >= T,
        d1: A >= T && W + N >= A,
        d2,
        d3: A >= T && (W > 0 || N > 0),
        'bad-weather': A >= T && !calm,
        'd2-bad-weather': d2 && !calm,
      });
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it.each([
    ['a cancelled flight', 'any', outcome(30, 0, 0, { cancelled: true })],
    ['a diverted flight', 'any', outcome(30, 0, 0, { diverted: true })],
    ['a flight that has not arrived', 'any', outcome(null, 0, 0)],
    ['even a punctual flight without causes', 'd2', outcome(0, null, null)],
    ['a flight without weather', 'bad-weather', outcome(30, 0, 0)],
  ])('give no label to %s', (_, rule, flight) => {
    expect(isDelayed(flight, { rule, thresholdMinutes: 15 })).toBeNull();
  });
});

describe('calm', () => {
  const flight = {
    origin: { stations: ['KEWR'] },
    destination: { stations: ['KORD'] },
    scheduledDeparture: 10 * HOUR,
    scheduledArrival: 16 * HOUR,
  };
  const calmWith = (...reports) => {
    const timeline = new Timeline();
    reports.forEach((report) => timeline.putObservation(report));
    return wasCalm(flight, timeline);
  };

  it.each([
    [{ cloudBaseFeet: 2500 }, { cloudBaseFeet: 2600 }],
    [{ skyCover: 'VV' }, { skyCover: 'CLR', cloudBaseFeet: null }],
    [{ visibilityMiles: 4 }, { visibilityMiles: 5 }],
    [{ temperatureC: -9 }, { temperatureC: -10 }],
    [{ temperatureC: -2 }, { temperatureC: -1 }],
    [{ humidityPercent: 90 }, { humidityPercent: 89 }],
    [{ windKnots: 21.7 }, { windKnots: 21 }],
    [{ special: true }, { special: false }],
  ])('ends with %j but not with %j', (bad, fine) => {
    expect(calmWith(observation('KEWR', 9 * HOUR, bad))).toBe(false);
    expect(calmWith(observation('KORD', 13 * HOUR, bad))).toBe(false);
    expect(calmWith(observation('KEWR', 9 * HOUR, fine))).toBe(true);
  });

  it('looks at the four hours up to each scheduled time, and is unknown without a report', () => {
    const outside = [6, 11].map((hour) => observation('KEWR', hour * HOUR, { special: true }));
    expect(calmWith(...outside)).toBeNull();
    expect(calmWith(...outside, observation('KORD', 16 * HOUR))).toBe(true);
  });
});

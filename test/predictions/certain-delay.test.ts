import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MINUTE } from '#src/aviation/instant.js';
import { certainProbability, delayBounds } from '#src/aviation/labels/certain-delay.js';
import { isDelayed, LABEL_RULES } from '#src/aviation/labels/labels.js';

const FLIGHT = {
  scheduledDeparture: 0,
  scheduledArrival: 120 * MINUTE,
  arrivalDelayMinutes: null,
  cancelled: false,
  diverted: false,
  weatherDelayMinutes: null,
  nasDelayMinutes: null,
};

test.each([
  ['any', 56, undefined],
  ['any', 57, 1],
  ['weather', 300, undefined],
])(
  'under the rule %s, a two-hour flight that left %i minutes late is settled as %s',
  (rule, leftLateBy, expected) => {
    expect(certainProbability(delayBounds(FLIGHT, rule, { leftLateBy, calm: null }), 15)).toBe(expected);
  },
);

test('an arrival gives its label, and without causes or weather never contradicts it', () => {
  const share = fc.double({ min: 0, max: 0.5, noNaN: true });
  const rules = fc.constantFrom(...LABEL_RULES);
  const [delays, thresholds] = [fc.integer({ min: -40, max: 200 }), fc.integer({ min: 1, max: 150 })];
  fc.assert(
    fc.property(
      rules,
      delays,
      share,
      share,
      fc.boolean(),
      thresholds,
      (rule, delay, weather, nas, calm, minutes) => {
        const arrived = { ...FLIGHT, arrivalDelayMinutes: delay };
        const part = (of) => Math.floor(of * Math.max(0, delay));
        const withCauses = { ...arrived, weatherDelayMinutes: part(weather), nasDelayMinutes: part(nas) };
        const label = Number(isDelayed(withCauses, { rule, thresholdMinutes: minutes }, calm));
        const answer = (flight, calm) =>
          certainProbability(delayBounds(flight, rule, { leftLateBy: 500, calm }), minutes);
        expect(answer(withCauses, calm)).toBe(label);
        expect(answer(arrived, null)).toBe(rule === 'any' || delay < minutes ? label : undefined);
      },
    ),
    { seed: 1 },
  );
});

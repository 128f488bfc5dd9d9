import { expect, test } from 'vitest';
import { weatherUsed } from '#src/predictions/answer/weather-used.js';
import { at, observation, query, timelineOf } from '../features/world.ts';

test("an answer names its own query's report, whatever was asked before", () => {
  const timeline = timelineOf({ observations: [observation('KEWR', -90, { windKnots: 1 })] });
  const origin = (fields, from = timeline) => weatherUsed(query(fields), from).origin;
  const suppliedWeather = { origin: { observations: [observation('KEWR', -5, { windKnots: 2 })] } };

  expect(origin().status).toBe('fresh');
  expect(origin({ asOf: at(0.5) }).status).toBe('stale');
  expect(origin({ suppliedWeather }).summary).toContain('wind 2 kt');
  expect(origin().summary).toContain('wind 1 kt');
  expect(origin({}, timelineOf({})).status).toBe('missing');
  expect(origin().summary).toContain('wind 1 kt');
  timeline.putObservation(observation('KEWR', 0, { windKnots: 3 }));
  expect(origin().summary).toContain('wind 3 kt');
  expect(origin({ asOf: at(-1) }).summary).toContain('wind 1 kt');
});

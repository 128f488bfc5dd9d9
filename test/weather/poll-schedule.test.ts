import { expect, test } from 'vitest';
import { PollSchedule } from '#src/weather/feed/poll-schedule.js';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const START = Date.parse('2025-03-01T12:00Z');
const stations = Array.from({ length: 250 }, (_, index) => `K${String(index).padStart(3, '0')}`);

function polledAtStart() {
  const schedule = new PollSchedule(MINUTE, true);
  for (const batch of schedule.due(stations, START)) schedule.succeeded(batch, START);
  return schedule;
}

test('the first round asks for 13 hours, in batches whose replies should fit the limit', () => {
  const batches = new PollSchedule(MINUTE, true).due(stations, START);
  expect(batches.flatMap((batch) => batch.stations)).toEqual(stations);
  expect(batches[0]).toEqual({ stations: stations.slice(0, 15), hours: 13 });
});

test('later rounds ask only for the gap, in few requests', () => {
  const sizes = (now) =>
    polledAtStart()
      .due(stations, now)
      .map((batch) => [batch.stations.length, batch.hours]);
  expect(sizes(START + 59 * SECOND)).toEqual([]);
  expect(sizes(START + MINUTE)).toEqual([
    [100, 2],
    [100, 2],
    [50, 2],
  ]);
  expect(sizes(START + 4.5 * HOUR)[0]).toEqual([33, 6]);
});

test('a new station does not wait for the next round', () => {
  expect(polledAtStart().due([...stations, 'KNEW'], START + SECOND)).toEqual([
    { stations: ['KNEW'], hours: 13 },
  ]);
});

test('pauses double up to five intervals, and a success ends them', () => {
  const schedule = new PollSchedule(MINUTE, false);
  let now = START;
  const failAndExpectPause = (seconds) => {
    schedule.failed(now);
    expect(schedule.due(['KBOS'], now + seconds * SECOND - 1)).toEqual([]);
    now += seconds * 1.25 * SECOND;
    expect(schedule.due(['KBOS'], now)).toEqual([{ stations: ['KBOS'], hours: undefined }]);
  };
  [5, 10, 20, 40, 80, 160, 300, 300].forEach(failAndExpectPause);
  schedule.succeeded({ stations: [] }, now);
  failAndExpectPause(5);
});

import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { TokenBucket } from '#src/platform/auth/token-bucket.js';
import { SAMPLE_MS, TurnBudget } from '#src/platform/load/turn-budget.js';
import { createDatabase } from '../support/database.ts';
import { status } from '../support/grpc.ts';
import { gate, startFixture } from './fixture-service.ts';

/** One turn of an event loop on which `offered` calls wait. A refusal costs a fiftieth of a call. */
function turn(budget, { offered, callMs = 0, stallMs = 0 }) {
  const admitted = Array.from({ length: offered }, () => budget.admit()).filter(Boolean).length;
  const elapsedMs = Math.max(SAMPLE_MS, stallMs + callMs * (admitted + (offered - admitted) / 50));
  budget.sample(elapsedMs);
  return { admitted, elapsedMs };
}

const turns = (budget, count, load) => Array.from({ length: count }, () => turn(budget, load));

test('stalls, however long, refuse nothing while quick turns come between them', () => {
  const stalls = fc.array(fc.tuple(fc.nat(500), fc.nat(60_000), fc.nat(60_000)), { maxLength: 10 });
  const property = fc.property(stalls, (list) => {
    const budget = new TurnBudget(250);
    for (const [offered, ...pair] of list) {
      for (const stallMs of [...pair, 0]) expect(turn(budget, { offered, stallMs }).admitted).toBe(offered);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('a few callers are not refused for a delay that they do not cause', () => {
  expect(turns(new TurnBudget(250), 20, { offered: 8, stallMs: 900 }).at(-1).admitted).toBe(8);
});

test('lasting overload is cut to short turns that stay mostly useful, and ends with its cause', () => {
  const budget = new TurnBudget(250);
  for (const { admitted, elapsedMs } of turns(budget, 50, { offered: 1000, callMs: 2 }).slice(5)) {
    expect(elapsedMs).toBeLessThan(400);
    expect(admitted * 2).toBeGreaterThan(elapsedMs * 0.8);
  }
  turns(budget, 40, { offered: 0 });
  expect(turn(budget, { offered: 5000, stallMs: 3000 }).admitted).toBe(5000);
});

test('a bucket never gives more than its rate and one second of burst', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 20 }),
    fc.array(fc.nat(200), { size: 'large' }),
    (rate, pausesMs) => {
      const bucket = new TokenBucket(rate);
      let nowMs = 0;
      const given = pausesMs.filter((pauseMs) => bucket.tryConsume((nowMs += pauseMs))).length;
      expect(given).toBeLessThanOrEqual(rate * (1 + nowMs / 1000));
      expect(given).toBeGreaterThanOrEqual(Math.min(rate, pausesMs.length));
    },
  );
  fc.assert(property, { seed: 1 });
});

test('calls past the limit in flight are refused at once, while probes and operators get through', async () => {
  const { handle, waiting, open } = gate();
  const fixture = await startFixture(await createDatabase(), handle, {
    env: { FLIGHTCAST_MAX_IN_FLIGHT: '2' },
  });
  onTestFinished(() => fixture.stop());
  const client = fixture.grpc();
  const admitted = [fixture.work({}), client.call('work')];
  await expect.poll(() => waiting.length).toBe(2);

  const refused = await fixture.work({});
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  await expect(client.call('work')).rejects.toMatchObject({ code: status.UNAVAILABLE });
  await expect(client.stream('stream', [{}])).rejects.toMatchObject({ code: status.UNAVAILABLE });
  for (const path of ['/health/ready', '/metrics', '/v1/keys']) {
    expect((await fetch(fixture.url + path)).status).toBe(200);
  }
  open();
  await Promise.all(admitted);
  expect((await fixture.work({})).status).toBe(201);
});

test('a processor that cannot keep up leads to refusals, and then recovers', async () => {
  const blockFor = async ({ ms }) => ({
    state: Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
  });
  const fixture = await startFixture(await createDatabase(), blockFor, {
    env: { FLIGHTCAST_MAX_DELAY_MS: '50' },
  });
  onTestFinished(() => fixture.stop());
  const statuses = new Set();
  const caller = async () => {
    for (let sent = 0; sent < 100 && !statuses.has(503); sent++) {
      const response = await fixture.work({ ms: 5 });
      await response.arrayBuffer();
      statuses.add(response.status);
    }
  };
  await Promise.all(Array.from({ length: 60 }, caller));
  expect([...statuses].sort()).toEqual([201, 503]);
  await expect.poll(async () => (await fixture.work({ ms: 0 })).status).toBe(201);
});

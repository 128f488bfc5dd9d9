import { once } from 'node:events';
import net from 'node:net';
import { expect, test } from 'vitest';
import { createDatabase } from '../support/database.ts';
import { status } from '../support/grpc.ts';
import { gate, startFixture } from './fixture-service.ts';

test('a stopping service turns unready, finishes its calls, and is not held up by idle callers', async () => {
  const { handle, waiting, open } = gate();
  const fixture = await startFixture(await createDatabase(), handle);
  const spareConnection = net.connect(Number(new URL(fixture.url).port), '127.0.0.1').resume();
  const health = [];
  const watch = fixture.grpc(undefined, 'grpc.health.v1.Health').watch('Watch');
  watch.on('data', (answer) => health.push(answer.status)).on('error', () => undefined);
  const stream = fixture.grpc().open('stream');
  const streamed = [];
  stream.on('data', (answer) => streamed.push(answer)).write({ by: 'stream' });
  const streamEnded = once(stream, 'error');
  const calls = [fixture.work({ by: 'rest' }), fixture.grpc().call('work', { by: 'grpc' })];
  await expect.poll(() => waiting.length + health.length).toBe(4);

  const stopped = fixture.stop(0, 3_600_000);
  await once(spareConnection, 'close');
  await expect(fetch(`${fixture.url}/health/live`)).rejects.toThrow('fetch failed');
  open();
  expect(await (await calls[0]).json()).toEqual({ by: 'rest' });
  expect(await calls[1]).toEqual({ by: 'grpc' });
  expect((await streamEnded)[0].code).toBe(status.UNAVAILABLE);
  expect(streamed).toEqual([{ by: 'stream' }]);
  await stopped;
  expect(health).toEqual(['SERVING', 'NOT_SERVING']);
});

test('during the notice it still answers, and a call that never ends is cut at the deadline', async () => {
  const { handle, waiting } = gate();
  const fixture = await startFixture(await createDatabase(), handle);
  const endless = Promise.allSettled([fixture.work({}), fixture.grpc().call('work')]);
  await expect.poll(() => waiting.length).toBe(2);
  const stopped = fixture.stop(1500, 1600);
  expect((await fetch(`${fixture.url}/health/ready`)).status).toBe(503);
  await stopped;
  expect((await endless).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import https from 'node:https';
import net from 'node:net';
import { generate } from 'selfsigned';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { createDatabase } from '../support/database.ts';
import { writeScratchFile } from '../support/files.ts';
import { grpcClient } from '../support/grpc.ts';
import { flightcast, flightcastJson, startServer } from '../support/program.ts';

test('a port in use is reported before the database is touched', async () => {
  const holder = net.createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  onTestFinished(() => holder.close());
  const GRPC_PORT = String(holder.address().port);
  const FLIGHTCAST_HOME = writeScratchFile('not-a-folder', '');
  const { exitCode, stderr } = await flightcast(['serve', '--sample'], { GRPC_PORT, FLIGHTCAST_HOME });
  expect(exitCode).toBe(1);
  expect(stderr).toBe(
    `flightcast: Port ${GRPC_PORT} is in use. Stop what holds it, or set GRPC_PORT to another.\n`,
  );
});

test('without a key it will not listen beyond loopback', async () => {
  const { exitCode, stderr } = await flightcast(['serve'], {
    DATABASE_URL: await createDatabase(),
    HOST: '0.0.0.0',
  });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('FLIGHTCAST_ADMIN_KEY')]);
});

test('with migrations off a worker waits for `migrate`, then serves only health and metrics', async () => {
  const env = { DATABASE_URL: await createDatabase(), FLIGHTCAST_MIGRATE: '0', FLIGHTCAST_ROLE: 'worker' };
  await expect(startServer(env)).rejects.toThrow('flightcast migrate');
  expect((await flightcastJson(['migrate'], env)).applied).toContain('Platform1797700000100');
  const worker = await startServer(env);
  const paths = ['/health/live', '/health/ready', '/metrics', '/v1/alerts', '/openapi.json'];
  const statuses = await Promise.all(paths.map(async (path) => (await worker.get(path)).status));
  expect((await worker.stop()).exitCode).toBe(0);
  expect(statuses).toEqual([200, 200, 200, 404, 404]);
  expect(worker.grpcAddress).toBeUndefined();
});

test('a certificate puts REST and gRPC behind TLS', async () => {
  const pems = await generate([{ name: 'commonName', value: 'localhost' }], { algorithm: 'sha256' });
  const server = await startServer({
    DATABASE_URL: await createDatabase(),
    FLIGHTCAST_TLS_CERT: writeScratchFile('cert.pem', pems.cert),
    FLIGHTCAST_TLS_KEY: writeScratchFile('key.pem', pems.private),
  });
  onTestFinished(() => server.stop());
  const request = https.get(`${server.url}/health/live`, { ca: pems.cert, servername: 'localhost' });
  expect((await once(request, 'response'))[0].resume().statusCode).toBe(200);

  const address = server.grpcAddress.replace('127.0.0.1', 'localhost');
  const secure = grpcClient(address, 'grpc.health.v1.Health', { rootCertificate: Buffer.from(pems.cert) });
  const plain = grpcClient(address, 'grpc.health.v1.Health');
  expect(await secure.call('Check').finally(secure.close)).toHaveProperty('status');
  await expect(plain.call('Check').finally(plain.close)).rejects.toThrow('UNAVAILABLE');
  expect((await server.stop('SIGINT')).exitCode).toBe(0);
});

test.skipIf(process.platform === 'win32')('SIGTERM to `npm start` stops the service too', async () => {
  const env = { ...process.env, DATABASE_URL: await createDatabase(), HOST: '', PORT: '0', GRPC_PORT: '0' };
  const start = `"${process.execPath}" "${packagePath('dist/src/cli/main.js')}" serve`;
  const manifest = writeScratchFile(
    'package.json',
    JSON.stringify({ scripts: { start: `true && ${start}` } }),
  );
  const npm = spawn('npm', ['start', '--no-update-notifier'], {
    env,
    cwd: manifest.replace('package.json', ''),
  });
  let output = '';
  for (const stream of [npm.stdout, npm.stderr]) stream.on('data', (text) => (output += text));
  await expect.poll(() => output, { timeout: 120_000 }).toContain('Console:');
  npm.kill('SIGTERM');
  // The pipes close only when the service, which shares them, has ended.
  await once(npm, 'close');
  expect(output).toContain('Shutting down');
});

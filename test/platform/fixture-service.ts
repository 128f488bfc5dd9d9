import 'reflect-metadata';
import { Body, Controller, Module, Post } from '@nestjs/common';
import { vi } from 'vitest';
import { RequireScope } from '#src/platform/auth/scope.js';
import { ProcessRole } from '#src/platform/config/process-role.js';
import { Database } from '#src/platform/database/database.js';
import { GrpcServerService } from '#src/platform/grpc/grpc-server.service.js';
import { PlatformRoutesModule } from '#src/platform/platform-routes.module.js';
import { Server } from '#src/platform/server.js';
import { grpcClient } from '../support/grpc.ts';

const toBytes = (message) => Buffer.from(JSON.stringify(message));
const fromBytes = (bytes) => JSON.parse(bytes.toString());
const rpc = (name, streams) => ({
  path: `/test.Fixture/${name}`,
  requestStream: streams,
  responseStream: streams,
  requestSerialize: toBytes,
  responseSerialize: toBytes,
  requestDeserialize: fromBytes,
  responseDeserialize: fromBytes,
});
const FIXTURE_RPCS = { work: rpc('Work', false), change: rpc('Change', false), stream: rpc('Stream', true) };

/**
 * The platform in this process, with `handle` behind `POST /work` and the RPCs `work`, `change` and `stream`,
 * so that a test decides how long a call takes and how it ends.
 */
export async function startFixture(databaseUrl, handle, { env = {}, access = RequireScope('predict') } = {}) {
  class WorkController {
    work(body) {
      return handle(body);
    }
  }
  const { prototype } = WorkController;
  Body()(prototype, 'work', 0);
  for (const decorate of [Post(), access]) {
    decorate?.(prototype, 'work', Object.getOwnPropertyDescriptor(prototype, 'work'));
  }
  Controller('work')(WorkController);
  class FixtureModule {}
  Module({ imports: [PlatformRoutesModule], controllers: [WorkController] })(FixtureModule);

  const database = await Database.open({ databaseUrl });
  const listener = { address: '127.0.0.1', host: '127.0.0.1', port: 0, grpcPort: 0 };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const service = await Server.create(FixtureModule, database, new ProcessRole(true, true), listener);
  vi.unstubAllEnvs();
  service.app.get(GrpcServerService).register(FIXTURE_RPCS, {
    work: { scope: 'predict', handle },
    change: { scope: 'admin', handle },
    stream: { scope: 'predict', handle },
  });

  const clients = [];
  let stopping;
  const stop = (noticeMs = 0, deadlineMs = 60_000) =>
    (stopping ??= service.stop(noticeMs, AbortSignal.timeout(deadlineMs)).finally(() => {
      for (const client of clients) client.close();
    }));
  const { url, grpcAddress } = await service.start().catch(async (error) => {
    await stop();
    throw error;
  });
  return {
    url,
    grpcAddress,
    stop,
    get: (provider) => service.app.get(provider),
    grpc(key = undefined, definition = FIXTURE_RPCS) {
      clients.push(grpcClient(grpcAddress, definition, { key }));
      return clients.at(-1);
    },
    work: (body, key = undefined) =>
      fetch(`${url}/work`, {
        method: 'POST',
        body: JSON.stringify(body),
        headers: { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) },
      }),
  };
}

/** A handler whose calls wait until `open` is called. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  const waiting = [];
  return { open, waiting, handle: (message) => (waiting.push(message), opened.then(() => message)) };
}

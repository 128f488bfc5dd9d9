import { setTimeout as sleep } from 'node:timers/promises';
import type { Type } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { ApiKey } from './auth/api-key.entity.js';
import { adminKeySetting } from './auth/key-cache.service.js';
import { isLoopback } from './auth/loopback.js';
import type { Duties } from './config/process-role.js';
import type { Listener } from './config/listener.js';
import type { Database } from './database/database.js';
import { InputError } from './errors.js';
import { GrpcServer } from './grpc/grpc-server.service.js';
import { Readiness } from './health/readiness.service.js';
import { drainerOf } from './http/drain.js';
import { createHttpApplication } from './http/http-application.js';
import { PlatformModule } from './platform.module.js';
import { Queue } from './queue/queue.service.js';

export async function refuseOpenAccess({ host }: Listener, { source }: Database): Promise<void> {
  if (isLoopback(host) || adminKeySetting() || (await source.manager.exists(ApiKey))) return;
  throw new InputError(
    `Without a key the service listens on loopback only, and HOST is ${host}. ` +
      'Set FLIGHTCAST_ADMIN_KEY, or run `flightcast keys create`.',
  );
}

/** The modules of the application behind their HTTP and gRPC servers. */
export class Service {
  private readonly drainHttp: (deadline: AbortSignal) => Promise<void>;

  private constructor(
    readonly app: NestFastifyApplication,
    private readonly duties: Duties,
    private readonly listener: Listener,
  ) {
    this.drainHttp = drainerOf(app.getHttpServer());
  }

  static async create(root: Type, database: Database, duties: Duties, listener: Listener): Promise<Service> {
    const imports = [PlatformModule.with(database, duties)];
    return new Service(
      await createHttpApplication({ module: root, imports }, listener.tls),
      duties,
      listener,
    );
  }

  /** Starts the modules, then listens. A worker has no gRPC address. */
  async start(): Promise<{ url: string; grpcAddress: string | undefined }> {
    const { app, listener } = this;
    await app.init();
    const grpcAddress = this.duties.api ? await app.get(GrpcServer).listen(listener) : undefined;
    await app.listen(listener.port, listener.address);
    return { url: await app.getUrl(), grpcAddress };
  }

  /**
   * Turns unready, serves on for `noticeMs` while load balancers notice, finishes the calls under way until
   * `deadline`, and only then lets the modules flush and close.
   */
  async stop(noticeMs: number, deadline: AbortSignal): Promise<void> {
    const { app } = this;
    app.get(Readiness).startDraining();
    const jobsHandedBack = app.get(Queue).stopWorking();
    await sleep(noticeMs);
    await Promise.all([this.drainHttp(deadline), app.get(GrpcServer).drain(deadline), jobsHandedBack]);
    await app.close();
  }
}

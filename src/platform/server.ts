import { setTimeout as sleep } from 'node:timers/promises';
import type { Type } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { ScheduleModule } from '@nestjs/schedule';
import { ApiKeyRepository } from './auth/api-key.repository.js';
import { isLoopback } from './auth/loopback.js';
import { BackgroundService } from './background.service.js';
import type { Clock } from './clock.js';
import type { Listener } from './config/listener.js';
import type { ProcessRole } from './config/process-role.js';
import type { Database } from './database/database.js';
import { InputError } from './errors.js';
import { GrpcServerService } from './grpc/grpc-server.service.js';
import { ReadinessService } from './health/readiness.service.js';
import { drainerOf } from './http/drain.js';
import { createHttpApplication } from './http/http-application.js';
import { PlatformModule } from './platform.module.js';
import { PlatformSettings } from './platform.settings.js';
import { QueueService } from './queue/queue.service.js';

async function refuseOpenAccess({ host }: Listener, keys: ApiKeyRepository): Promise<void> {
  if (isLoopback(host) || new PlatformSettings().adminKey || (await keys.hasAny())) return;
  throw new InputError(
    `Without a key the service listens on loopback only, and HOST is ${host}. ` +
      'Set FLIGHTCAST_ADMIN_KEY, or run `flightcast keys create`.',
  );
}

/** The modules of the application behind their HTTP and gRPC servers. */
export class Server {
  private readonly drainHttp: (deadline: AbortSignal) => Promise<void>;

  private constructor(
    readonly app: NestFastifyApplication,
    private readonly role: ProcessRole,
    private readonly listener: Listener,
  ) {
    this.drainHttp = drainerOf(app.getHttpServer());
  }

  static async create(
    root: Type,
    database: Database,
    role: ProcessRole,
    listener: Listener,
    clock?: Clock,
  ): Promise<Server> {
    // Only here, so that `@Interval` and `@Cron` start no timers in a command.
    const imports = [PlatformModule.with(database, role, clock), ScheduleModule.forRoot()];
    const app = await createHttpApplication({ module: root, imports }, listener.tls);
    await refuseOpenAccess(listener, app.get(ApiKeyRepository));
    return new Server(app, role, listener);
  }

  /** Starts the modules, then listens. A worker has no gRPC address. */
  async start(): Promise<{ url: string; grpcAddress: string | undefined }> {
    const { app, listener } = this;
    await app.init();
    const grpcAddress = this.role.api ? await app.get(GrpcServerService).listen(listener) : undefined;
    await app.listen(listener.port, listener.address);
    return { url: await app.getUrl(), grpcAddress };
  }

  /**
   * Turns unready, serves on for `noticeMs` while load balancers notice, finishes the calls under way until
   * `deadline`, waits for periodic work, and only then lets the modules flush and close.
   */
  async stop(noticeMs: number, deadline: AbortSignal): Promise<void> {
    const { app } = this;
    app.get(ReadinessService).startDraining();
    const jobsHandedBack = app.get(QueueService).stopWorking();
    await sleep(noticeMs);
    await Promise.all([this.drainHttp(deadline), app.get(GrpcServerService).drain(deadline), jobsHandedBack]);
    await app.get(BackgroundService).stop();
    await app.close();
  }
}

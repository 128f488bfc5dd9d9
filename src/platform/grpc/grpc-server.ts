import { readdirSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { promisify } from 'node:util';
import { Server, ServerCredentials, type ServiceDefinition } from '@grpc/grpc-js';
import { Injectable } from '@nestjs/common';
import { Readiness } from '../health/readiness.js';
import { BODY_LIMIT_BYTES } from '../http/limits.js';
import { packagePath } from '../package.js';
import { Dispatcher } from './dispatcher.js';
import type { GrpcMethod, GrpcMethods } from './method.js';

const HEALTH_REFRESH_MS = 250;

/** Modules register their services while they start. Only `flightcast serve` listens. */
@Injectable()
export class GrpcServer {
  private readonly server = new Server({
    'grpc.max_receive_message_length': BODY_LIMIT_BYTES,
    'grpc.max_concurrent_streams': 1000,
    'grpc.enable_channelz': 0,
  });
  private readonly serviceNames = new Set<string>();
  private healthRefresh?: NodeJS.Timeout;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly readiness: Readiness,
  ) {}

  register<Service extends ServiceDefinition>(service: Service, methods: GrpcMethods<Service>): void {
    const handlers = Object.entries(service).map(([name, { path, requestStream, responseStream }]) => {
      if (requestStream !== responseStream) throw new Error(`${path} must stream both ways or not at all`);
      const method = methods[name] as GrpcMethod<unknown, unknown>;
      const operation = path.slice(1);
      this.serviceNames.add(operation.slice(0, operation.indexOf('/')));
      return [name, this.dispatcher[requestStream ? 'stream' : 'unary'](operation, method)] as const;
    });
    this.server.addService(service, Object.fromEntries(handlers));
  }

  /** Resolves with `host:port`. */
  async listen(host: string, port: number, tls?: { cert: Buffer; key: Buffer }): Promise<string> {
    await this.addStandardServices();
    const credentials = tls
      ? ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
      : ServerCredentials.createInsecure();
    const name = isIPv6(host) ? `[${host}]` : host;
    const bind = promisify(this.server.bindAsync.bind(this.server));
    return `${name}:${await bind(`${name}:${port}`, credentials)}`;
  }

  /** Takes no new calls and waits for those under way, until `deadline` fires. */
  async drain(deadline: AbortSignal): Promise<void> {
    clearInterval(this.healthRefresh);
    this.dispatcher.endStreams();
    await new Promise((resolve) => {
      deadline.addEventListener('abort', resolve);
      this.server.tryShutdown(resolve);
    });
    this.server.forceShutdown();
  }

  /** Loaded here, so that commands do not pay for parsing the proto files. */
  private async addStandardServices(): Promise<void> {
    const { HealthImplementation, protoPath: healthProto } = await import('grpc-health-check');
    const { ReflectionService } = await import('@grpc/reflection');
    const { load } = await import('@grpc/proto-loader');
    const health = new HealthImplementation();
    let wasReady: boolean | undefined;
    const refresh = () => {
      const { isReady } = this.readiness;
      if (isReady === wasReady) return;
      wasReady = isReady;
      for (const name of ['', ...this.serviceNames])
        health.setStatus(name, isReady ? 'SERVING' : 'NOT_SERVING');
    };
    refresh();
    this.healthRefresh = setInterval(refresh, HEALTH_REFRESH_MS).unref();
    health.addToServer(this.server);

    const folder = packagePath('proto');
    const ours = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
      file.endsWith('.proto'),
    );
    const definition = await load([...ours, healthProto], { includeDirs: [folder], keepCase: true });
    new ReflectionService(definition).addToServer(this.server);
  }
}

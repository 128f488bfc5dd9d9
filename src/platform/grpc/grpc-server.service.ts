import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Server, ServerCredentials, type ServiceDefinition } from '@grpc/grpc-js';
import { Injectable } from '@nestjs/common';
import type { Listener } from '../config/listener.js';
import { InputError, messageOf } from '../errors.js';
import { ReadinessService } from '../health/readiness.service.js';
import { BODY_LIMIT_BYTES } from '../http/limits.js';
import { DispatcherService } from './dispatcher.service.js';
import type { GrpcMethod, GrpcMethods } from './method.js';

/** Time for the last answers to leave, before calls that never end, such as health watches, are cut. */
const LINGER_MS = 1000;

/** grpc-js would answer a message that cannot be decoded with INTERNAL, as if the fault were ours. */
function orRefusal(decode: (bytes: Buffer) => unknown): (bytes: Buffer) => unknown {
  return (bytes) => {
    try {
      return decode(bytes);
    } catch (error) {
      return new InputError(`The message is not valid protobuf for this method (${messageOf(error)})`);
    }
  };
}

/** Modules register their services while they start. Only `flightcast serve` listens. */
@Injectable()
export class GrpcServerService {
  // Leave channelz on: without it, `forceShutdown` does not close connections.
  private readonly server = new Server({ 'grpc.max_receive_message_length': BODY_LIMIT_BYTES });
  private readonly serviceNames = new Set<string>();
  private stopHealth?: () => void;

  constructor(
    private readonly dispatcher: DispatcherService,
    private readonly readiness: ReadinessService,
  ) {}

  register<Service extends ServiceDefinition>(service: Service, methods: GrpcMethods<Service>): void {
    const handlers = Object.entries(service).map(([name, { path, requestStream, responseStream }]) => {
      if (requestStream !== responseStream) throw new Error(`${path} must stream both ways or not at all`);
      const endpoint = { ...(methods[name] as GrpcMethod<unknown, unknown>), operation: path.slice(1) };
      this.serviceNames.add(path.slice(1, path.lastIndexOf('/')));
      return [
        name,
        requestStream ? this.dispatcher.stream(endpoint) : this.dispatcher.unary(endpoint),
      ] as const;
    });
    const definitions = Object.entries(service).map(
      ([name, method]) =>
        [name, { ...method, requestDeserialize: orRefusal(method.requestDeserialize) }] as const,
    );
    this.server.addService(Object.fromEntries(definitions), Object.fromEntries(handlers));
  }

  /** Resolves with `host:port`. */
  async listen({ host, grpcPort, tls }: Listener): Promise<string> {
    // Loaded here, so that commands do not pay for the proto parser.
    const { addHealth, addReflection } = await import('./standard-services.js');
    await addReflection(this.server);
    this.stopHealth = addHealth(this.server, [...this.serviceNames], this.readiness);
    const credentials = tls
      ? ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
      : ServerCredentials.createInsecure();
    const bind = promisify(this.server.bindAsync.bind(this.server));
    return `${host}:${await bind(`${host}:${grpcPort}`, credentials)}`;
  }

  /** Takes no new calls and waits for those under way, until `deadline` fires. */
  async drain(deadline: AbortSignal): Promise<void> {
    this.stopHealth?.();
    let isClosed = false;
    this.server.tryShutdown(() => (isClosed = true));
    let busyAt = performance.now();
    while (!isClosed && !deadline.aborted && performance.now() - busyAt < LINGER_MS) {
      this.dispatcher.endStreams();
      await sleep(20);
      if (this.dispatcher.isBusy) busyAt = performance.now();
    }
    this.server.forceShutdown();
  }
}

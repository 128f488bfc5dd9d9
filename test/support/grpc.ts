import fs from 'node:fs';
import grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { protoPath as healthProto } from 'grpc-health-check';
import { packagePath } from '#src/platform/package.js';

export const { status } = grpc;

const folder = packagePath('proto');
const files = fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.proto'));
const definitions = loadSync([...files, healthProto], {
  includeDirs: [folder],
  defaults: true,
  enums: String,
  longs: Number,
});

/** Every service in proto/, by its full name. */
export const ourServices = Object.fromEntries(
  Object.entries(definitions).filter(([name, entry]) => name.startsWith('flightcast.') && !entry.format),
);

/** The descriptor of every message, by its name without the package. */
export const messageTypes = Object.fromEntries(
  Object.values(definitions).flatMap(({ type }) => (type?.field ? [[type.name, type]] : [])),
);

/**
 * A client built from proto/ as a user's would be, for a service such as `flightcast.v1.PredictionService`.
 * A refused call rejects with an error that has `code`, `details` and `metadata`.
 */
export function grpcClient(address, service, { key = undefined, rootCertificate = undefined } = {}) {
  const Client = grpc.makeGenericClientConstructor(definitions[service] ?? service, 'Service');
  const credentials = rootCertificate
    ? grpc.credentials.createSsl(rootCertificate)
    : grpc.credentials.createInsecure();
  const client = new Client(address, credentials, { 'grpc.enable_http_proxy': 0 });
  const metadata = new grpc.Metadata();
  if (key) metadata.set('authorization', `Bearer ${key}`);

  /** The raw stream of a method that streams both ways. */
  const open = (method) => client[method](metadata);

  return {
    open,
    /** The raw stream of a method that streams its answers only. */
    watch: (method, request = {}) => client[method](request, metadata),
    call: (method, request = {}) =>
      new Promise((resolve, reject) =>
        client[method](request, metadata, (error, response) => (error ? reject(error) : resolve(response))),
      ),
    /** Sends every request on one stream and resolves with all the answers. */
    stream(method, requests) {
      const call = open(method);
      for (const request of requests) call.write(request);
      return call.end().toArray();
    },
    close: () => client.close(),
  };
}

import { readdirSync } from 'node:fs';
import type { Server } from '@grpc/grpc-js';
import { load } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { HealthImplementation, protoPath as healthProto } from 'grpc-health-check';
import type { ReadinessService } from '../health/readiness.service.js';
import { packagePath } from '../package.js';

/** Serves `grpc.health.v1`, for the server as a whole and by service name. Returns what stops its updates. */
export function addHealth(server: Server, serviceNames: string[], readiness: ReadinessService): () => void {
  const health = new HealthImplementation();
  health.addToServer(server);
  return readiness.watch((isReady) => {
    for (const name of ['', ...serviceNames]) health.setStatus(name, isReady ? 'SERVING' : 'NOT_SERVING');
  });
}

export async function addReflection(server: Server): Promise<void> {
  const folder = packagePath('proto');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const protos = [...files.filter((file) => file.endsWith('.proto')), healthProto];
  new ReflectionService(await load(protos, { includeDirs: [folder], keepCase: true })).addToServer(server);
}

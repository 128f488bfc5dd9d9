import fs from 'node:fs';
import path from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { packagePath } from '../package.js';

/** The bundler puts a hash of the content in these files' names. */
const HASHED_FOLDER = 'assets/';

/** Serves the built console, one route for each file, so that no caller's text becomes a path. */
export async function consoleFiles(fastify: FastifyInstance): Promise<void> {
  const root = packagePath('dist/console');
  if (!fs.existsSync(root)) return;
  await fastify.register(fastifyStatic, { root, serve: false, cacheControl: false });
  for (const entry of fs.readdirSync(root, { recursive: true, encoding: 'utf8' })) {
    if (!fs.statSync(path.join(root, entry)).isFile()) continue;
    const file = entry.replaceAll(path.sep, '/');
    fastify.get(file === 'index.html' ? '/' : `/${file}`, { config: { access: 'public' } }, (_, reply) => {
      if (file.startsWith(HASHED_FOLDER)) reply.header('cache-control', 'max-age=31536000, immutable');
      return reply.sendFile(file);
    });
  }
}

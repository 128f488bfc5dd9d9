import { on } from 'node:events';
import { pipeline, type Readable } from 'node:stream';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { InputError, messageOf } from '../platform/errors.js';
import { checked, checkFileSize } from './containers/bytes.js';
import type { NamedStream } from './import.service.js';
import { ImportsSettings } from './imports.settings.js';
import { MAX_ARCHIVE_ENTRIES } from './limits.js';

const UNPARSED = 'application/x-flightcast-upload';
const OPTION_NAMES = ['dateOrder', 'reportsUntil', 'maxRejectedPercent'];

const declaredTypes = new WeakMap<FastifyRequest, string>();

/** Keeps Fastify from reading the body of a POST to `url` into memory, whatever type the client declares. */
export function leaveBodyUnparsed(fastify: FastifyInstance, url: string): void {
  fastify.addContentTypeParser(UNPARSED, (_request, _body, done) => done(null));
  fastify.addHook('onRequest', (request, _reply, next) => {
    if (request.method === 'POST' && request.routeOptions.url === url) {
      declaredTypes.set(request, request.headers['content-type'] ?? '');
      request.headers['content-type'] = UNPARSED;
    }
    next();
  });
}

/** The files of a form, or the body itself under `name`. Each must be read before the next is asked for. */
export async function* uploadedFiles(
  request: FastifyRequest,
  name: string,
  limits: ImportsSettings,
): AsyncGenerator<NamedStream> {
  checkFileSize(Number(request.headers['content-length'] ?? 0), limits);
  const body = checked(bodyOf(request.raw), (size) => checkFileSize(size, limits));
  const type = declaredTypes.get(request) ?? '';
  if (/^multipart\/form-data/i.test(type)) yield* formFiles(body, type, name);
  else yield { name, chunks: orRefused(body) };
}

/** After a refusal the rest is read and dropped, so that the connection can carry the answer and the next request. */
async function* bodyOf(request: Readable): AsyncGenerator<Buffer> {
  try {
    yield* request.iterator({ destroyOnReturn: false });
  } finally {
    request.resume();
  }
}

async function* formFiles(
  body: AsyncIterable<Buffer>,
  type: string,
  defaultName: string,
): AsyncGenerator<NamedStream> {
  const form = formParser(type);
  let current: Readable | undefined;
  form.on('partsLimit', () =>
    form.destroy(new InputError(`The form has more than ${MAX_ARCHIVE_ENTRIES} parts`)),
  );
  form.on('field', (field) => {
    if (OPTION_NAMES.includes(field))
      form.destroy(new InputError(`${field} belongs in the query, not in the form`, field));
  });
  // Whoever reads a file hears of its failure; one that is never read must not bring the process down.
  form.on('file', (_field, file) => file.on('error', () => undefined));
  form.on('error', (error) => current?.destroy(asInputError(error)));
  const files = on(form, 'file', { close: ['finish'] }) as AsyncIterable<[string, Readable, string?]>;
  pipeline(body, form, () => undefined);
  try {
    for await (const [, file, fileName] of files) {
      if (form.errored) throw form.errored;
      yield { name: fileName || defaultName, chunks: orRefused((current = file)) };
    }
  } catch (error) {
    throw asInputError(error);
  } finally {
    form.destroy();
  }
}

function formParser(type: string): BusboyInstance {
  try {
    return new Busboy({
      headers: { 'content-type': type },
      limits: { parts: MAX_ARCHIVE_ENTRIES, fieldSize: 1000 },
    });
  } catch (error) {
    throw asInputError(error);
  }
}

async function* orRefused(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    throw asInputError(error);
  }
}

function asInputError(error: unknown): InputError {
  return error instanceof InputError
    ? error
    : new InputError(`The upload is malformed or cut short (${messageOf(error)})`, 'file');
}

import { on } from 'node:events';
import { pipeline, type Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { InputError, messageOf } from '../../platform/errors.js';
import { checked, checkFileSize } from '../containers/bytes.js';
import { type Limits, MAX_ARCHIVE_ENTRIES } from '../limits.js';
import type { NamedStream } from './import.service.js';

const UNPARSED = 'application/x-flightcast-upload';
const OPTION_NAMES = ['dateOrder', 'reportsUntil', 'maxRejectedPercent'];

const declaredTypes = new WeakMap<FastifyRequest, string>();

/** Keeps Fastify from reading the body of a POST to `url` into memory, whatever type the client declares. */
export function leaveBodyUnparsed(fastify: FastifyInstance, url: string): void {
  fastify.addContentTypeParser(UNPARSED, (_request, _body, done) => done(null));
  fastify.addHook('onRequest', (request, reply, next) => {
    if (request.method === 'POST' && request.routeOptions.url === url) {
      declaredTypes.set(request, request.headers['content-type'] ?? '');
      request.headers['content-type'] = UNPARSED;
      // A refusal may leave the rest of the body unread.
      reply.header('connection', 'close');
    }
    next();
  });
}

/** The files of a form, or the body itself under `name`. Each must be read before the next is asked for. */
export async function* uploadedFiles(
  request: FastifyRequest,
  name: string,
  limits: Limits,
): AsyncGenerator<NamedStream> {
  checkFileSize(Number(request.headers['content-length'] ?? 0), limits);
  // The connection must outlive a refusal, to carry the answer.
  const body = checked(request.raw.iterator({ destroyOnReturn: false }), (size) =>
    checkFileSize(size, limits),
  );
  const type = declaredTypes.get(request) ?? '';
  if (/^multipart\/form-data/i.test(type)) yield* formFiles(body, type, name);
  else yield { name, chunks: orRefused(body) };
}

async function* formFiles(
  body: AsyncIterable<Buffer>,
  type: string,
  defaultName: string,
): AsyncGenerator<NamedStream> {
  const stopped = new AbortController();
  let current: Readable | undefined;
  let failure: unknown;
  const stop = (error?: unknown) => {
    failure ??= error;
    if (failure) current?.destroy(refusalOf(failure));
    stopped.abort();
  };
  try {
    const form = new Busboy({
      headers: { 'content-type': type },
      limits: { parts: MAX_ARCHIVE_ENTRIES, fieldSize: 1000 },
    });
    form.on('partsLimit', () => stop(new InputError(`The form has more than ${MAX_ARCHIVE_ENTRIES} parts`)));
    form.on('field', (field) => {
      if (OPTION_NAMES.includes(field))
        stop(new InputError(`${field} belongs in the query, not in the form`, field));
    });
    // Whoever reads a file hears of its failure; one that is never read must not bring the process down.
    form.on('file', (_field, file) => file.on('error', () => undefined));
    const files = on(form, 'file', { signal: stopped.signal }) as AsyncIterable<[string, Readable, string?]>;
    pipeline(body, form, stop);
    for await (const [, file, fileName] of files) {
      if (failure) break;
      yield { name: fileName || defaultName, chunks: orRefused((current = file)) };
    }
  } catch (error) {
    if (!stopped.signal.aborted) failure ??= error;
  }
  if (failure) throw refusalOf(failure);
}

async function* orRefused(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    throw refusalOf(error);
  }
}

function refusalOf(error: unknown): InputError {
  return error instanceof InputError
    ? error
    : new InputError(`The upload is malformed or cut short (${messageOf(error)})`, 'file');
}

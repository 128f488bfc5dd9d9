import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { MethodNotAllowedException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { codeOf, NotFoundError } from '../errors.js';
import { PROBLEM_TYPE, problemWith } from './problem.js';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

export function unknownRoute(request: FastifyRequest, reply: FastifyReply): Error {
  const [url = ''] = request.url.split('?');
  const allowed = METHODS.filter((method) => request.server.findRoute({ method, url })).join(', ');
  if (!allowed) return new NotFoundError(`There is no route ${url}. /docs lists them all.`);
  reply.header('allow', allowed);
  return new MethodNotAllowedException(`${url} takes ${allowed}, not ${request.method}.`);
}

const UNREADABLE_REQUESTS: Record<string, [status: number, detail: string]> = {
  HPE_HEADER_OVERFLOW: [431, 'The address and headers are too long.'],
  ERR_HTTP_REQUEST_TIMEOUT: [408, 'The request took too long to arrive.'],
};

/** Answers bytes that never became a request. */
export function refuseUnreadable(error: Error, socket: Duplex): void {
  const [status, detail] = UNREADABLE_REQUESTS[codeOf(error) ?? ''] ?? [400, 'This is not valid HTTP/1.1.'];
  const body = JSON.stringify(problemWith(status, detail));
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-type: ${PROBLEM_TYPE}`;
  if (socket.writable) socket.write(`${head}\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
  socket.destroy();
}

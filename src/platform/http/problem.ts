import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { isDatabaseOutage, OUTAGE_NOTICE } from '../database/outage.js';
import { isUnstorableText } from '../database/text.js';
import { asDiskFull } from '../disk.js';
import {
  codeOf,
  ConflictError,
  type FieldProblem,
  ForbiddenError,
  InputError,
  messageOf,
  NotFoundError,
  RateLimitError,
  TooLargeError,
  UnauthenticatedError,
  UnavailableError,
} from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import { BODY_LIMIT_BYTES } from './limits.js';
import { Problem } from './problem.dto.js';

const log = loggerFor('http');

export const PROBLEM_TYPE = 'application/problem+json';

/** Fastify's refusals of a body, in words that say what to do. */
const BODY_FAULTS: Record<string, string> = {
  FST_ERR_CTP_INVALID_JSON_BODY: 'The body is not valid JSON.',
  FST_ERR_CTP_EMPTY_JSON_BODY: 'The body is empty.',
  FST_ERR_CTP_INVALID_CONTENT_LENGTH: 'The body is not UTF-8, or not as long as Content-Length says.',
  FST_ERR_CTP_INVALID_MEDIA_TYPE: 'This Content-Type is not read here. Send JSON as application/json.',
  FST_ERR_CTP_BODY_TOO_LARGE: `The body is too large. JSON may be up to ${BODY_LIMIT_BYTES / 2 ** 20} MiB.`,
};

export function problemWith(status: number, detail: string, errors: readonly FieldProblem[] = []): Problem {
  const problem = { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status, detail };
  return errors[0] ? { ...problem, field: errors[0].field, errors } : problem;
}

/** What a caller is told of an error. An unexpected one is logged, and its text stays here. */
export function problemOf(error: unknown, requestId?: string): Problem {
  if (error instanceof InputError)
    return { ...problemWith(statusOfRefusal(error), error.message, error.problems), ...error.extensions };
  if (error instanceof HttpException) {
    const message = BODY_FAULTS[codeOf(error.cause) ?? ''];
    return problemWith(
      error.getStatus(),
      message ?? error.message,
      message ? [{ field: 'body', message }] : [],
    );
  }
  if (isRefusalByFastify(error)) return problemWith(error.statusCode, messageOf(error));
  const diskFull = asDiskFull(error);
  if (diskFull) return problemWith(507, diskFull.message);
  if (error instanceof UnavailableError) return problemWith(503, error.message);
  if (isUnstorableText(error)) return problemWith(400, 'Text must be valid Unicode, with no NUL character.');
  if (isDatabaseOutage(error)) return problemWith(503, OUTAGE_NOTICE);
  log.error({ requestId, stack: error instanceof Error ? error.stack : String(error) }, 'Request failed');
  return problemWith(500, 'Something went wrong on our side. The log has the cause.');
}

function statusOfRefusal(error: InputError): number {
  if (error instanceof UnauthenticatedError) return 401;
  if (error instanceof ForbiddenError) return 403;
  if (error instanceof NotFoundError) return 404;
  if (error instanceof ConflictError) return 409;
  if (error instanceof RateLimitError) return 429;
  return error instanceof TooLargeError ? 413 : 400;
}

function isRefusalByFastify(error: unknown): error is { statusCode: number } {
  return error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500;
}

export function sendProblem(reply: FastifyReply, error: unknown): void {
  const problem = problemOf(error, reply.request.id);
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (problem.status === 429 || problem.status === 503) reply.header('retry-after', '1');
  // Fastify would hang up on a body that it refuses, and a client still sending it would never see why.
  reply.removeHeader('connection');
  reply.status(problem.status).type(PROBLEM_TYPE).send(problem);
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), error);
  }
}

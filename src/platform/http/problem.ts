import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { isDatabaseOutage } from '../database/outage.js';
import {
  ConflictError,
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

const log = loggerFor('http');

export class FieldProblemDto {
  @ApiProperty({ example: 'origin' }) field!: string;
  @ApiProperty() message!: string;
}

/** RFC 9457 problem details. */
export class Problem {
  @ApiProperty({ example: 'about:blank' }) type!: string;
  @ApiProperty({ example: 'Bad Request' }) title!: string;
  @ApiProperty({ example: 400 }) status!: number;
  @ApiProperty() detail!: string;
  @ApiPropertyOptional({ description: 'The first field at fault.' }) field?: string;
  @ApiPropertyOptional({ type: [FieldProblemDto] }) errors?: readonly FieldProblemDto[];
}

/** What a caller is told of an error. An unexpected one is logged, and its text stays here. */
export function problemOf(error: unknown, requestId?: string): Problem {
  const problem = (status: number, detail = messageOf(error)): Problem => ({
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Error',
    status,
    detail,
  });
  if (error instanceof InputError) {
    const [first] = error.problems;
    return {
      ...problem(statusOfRefusal(error)),
      ...(first && { field: first.field, errors: error.problems }),
    };
  }
  if (error instanceof UnavailableError) return problem(503);
  if (error instanceof HttpException) return problem(error.getStatus());
  if (isRefusalByFastify(error)) return problem(error.statusCode);
  if (isDatabaseOutage(error)) return problem(503, 'The database is unreachable. Try again shortly.');
  log.error({ requestId, stack: error instanceof Error ? error.stack : String(error) }, 'Request failed');
  return problem(500, 'Something went wrong on our side. The log has the cause.');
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
  reply.status(problem.status).type('application/problem+json').send(problem);
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), error);
  }
}

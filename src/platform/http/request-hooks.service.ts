import { Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AuditService } from '../audit/audit.service.js';
import { AuthService } from '../auth/auth.service.js';
import { mayChange } from '../auth/scope.js';
import { ProcessRole } from '../config/process-role.js';
import { NotFoundError } from '../errors.js';
import { DatabaseHealthService } from '../health/database-health.service.js';
import { LoadSheddingService, mayBeShed } from '../load/load-shedding.service.js';
import { REQUEST_ID_HEADER } from '../logging/request-id.js';
import { CallLogService } from '../metrics/call-log.service.js';
import { securityHeaders } from './headers.js';
import { sendProblem } from './problem.js';
import { unknownRoute } from './refusals.js';
import { checkShape, REQUEST_LIMITS } from './shape.js';

/** A worker serves these alone, and overload never hides them. */
const PROCESS_ROUTES = new Set<unknown>(['/health/live', '/health/ready', '/metrics']);

/** Loose limits that apply to every body. A route that validates its body applies stricter ones. */
const OUTER_LIMITS = { ...REQUEST_LIMITS, keys: 1000 };

declare module 'fastify' {
  interface FastifyRequest {
    isInFlight: boolean;
  }
}

/** What every HTTP request passes. Plain hooks cost less than Nest's guards, and run before the body is read. */
@Injectable()
export class RequestHooksService {
  constructor(
    private readonly auth: AuthService,
    private readonly shedder: LoadSheddingService,
    private readonly database: DatabaseHealthService,
    private readonly calls: CallLogService,
    private readonly audit: AuditService,
    private readonly role: ProcessRole,
  ) {}

  addTo(fastify: FastifyInstance): void {
    fastify.decorateRequest('caller', null).decorateRequest('isInFlight', false);
    fastify.server.on('connection', () => this.shedder.noteConnection());
    fastify.addHook('onRequest', (request, reply, next) => {
      try {
        this.admit(request, reply);
      } catch (error) {
        return sendProblem(reply, error);
      }
      next();
    });
    fastify.addHook('onRoute', (route) => {
      // Predictions skip this check for speed. A flight's shape is checked only if it fails their quick validation.
      if (route.config?.access !== 'predict')
        route.preValidation = [route.preValidation ?? [], checkBody].flat();
    });
    // Unlike `onResponse`, this runs even when the caller has hung up.
    fastify.addHook('onSend', (request, reply, _payload, next) => {
      const audited = this.finish(request, reply);
      if (audited) void audited.then(() => next());
      else next();
    });
  }

  private admit(request: FastifyRequest, reply: FastifyReply): void {
    const { headers } = request;
    const { access, url } = request.routeOptions.config;
    reply.header(REQUEST_ID_HEADER, request.id).headers(securityHeaders(request.method, access));
    this.auth.assertLocalCaller(headers.host, headers.origin);
    if (!access) throw unknownRoute(request, reply);
    const isProcessRoute = PROCESS_ROUTES.has(url);
    if (!this.role.api && !isProcessRoute) {
      throw new NotFoundError('This process is a worker: it serves only health and metrics.');
    }
    if (access === 'public') return;
    const holder = this.auth.authorize(headers.authorization, access);
    request.caller = holder;
    this.auth.charge(holder);
    this.database.assertWritable(access);
    if (mayBeShed(access) && !isProcessRoute) {
      this.shedder.enter();
      request.isInFlight = true;
    }
    // Many clients name JSON on every request, and Fastify would refuse those that have no body.
    if (headers['content-type'] === 'application/json' && !hasBody(request)) delete headers['content-type'];
  }

  /** Returns a promise when the answer has to wait for the audit trail. */
  private finish(request: FastifyRequest, reply: FastifyReply): Promise<void> | undefined {
    if (request.isInFlight) this.shedder.leave();
    request.isInFlight = false;
    const { access, url } = request.routeOptions.config;
    const { id: requestId, method, caller } = request;
    const status = reply.statusCode;
    const operation = access ? `${method} ${url}` : 'unknown';
    const isChange = status < 400 && method !== 'GET' && method !== 'HEAD' && access && mayChange(access);
    this.calls.record({
      protocol: 'http',
      operation,
      status,
      requestId,
      actor: caller?.name,
      durationMs: reply.elapsedTime,
      isRoutine: status < 400 ? !isChange : status === 429 || status === 503,
    });
    if (!isChange || !caller) return undefined;
    const isJson = request.headers['content-type']?.startsWith('application/json');
    const details = { params: request.params, query: request.query, body: isJson ? request.body : undefined };
    return this.audit.record({ actor: caller.name, action: operation, details, requestId });
  }
}

function checkBody({ body }: FastifyRequest, reply: FastifyReply, next: () => void): void {
  try {
    checkShape(body, OUTER_LIMITS);
  } catch (error) {
    return sendProblem(reply, error);
  }
  next();
}

function hasBody({ headers }: FastifyRequest): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

import {
  type handleBidiStreamingCall,
  type handleUnaryCall,
  Metadata,
  status,
  type StatusObject,
} from '@grpc/grpc-js';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service.js';
import { AuthService } from '../auth/auth.service.js';
import { mayChange } from '../auth/scope.js';
import { InputError, UnavailableError } from '../errors.js';
import { DatabaseHealthService } from '../health/database-health.service.js';
import { LoadSheddingService, mayBeShed } from '../load/load-shedding.service.js';
import { REQUEST_ID_HEADER, requestIdFrom } from '../logging/request-id.js';
import { CallLogService } from '../metrics/call-log.service.js';
import { AnswerStream, type CallResult } from './answer-stream.js';
import type { GrpcMethod } from './method.js';
import { statusOf } from './status.js';

const REFUSALS_FOR_LOAD = [status.RESOURCE_EXHAUSTED, status.UNAVAILABLE];

interface Endpoint extends GrpcMethod<unknown, unknown> {
  operation: string;
}

interface CallHeaders {
  host: string;
  authorization: string | undefined;
  requestId: string;
}

/** Wraps handlers in what every call gets: admission, a request id, statuses, metrics and the audit trail. */
@Injectable()
export class DispatcherService {
  private readonly streams = new Map<AnswerStream<unknown, unknown>, CallHeaders>();
  private unanswered = 0;

  constructor(
    private readonly auth: AuthService,
    private readonly shedder: LoadSheddingService,
    private readonly database: DatabaseHealthService,
    private readonly calls: CallLogService,
    private readonly audit: AuditService,
  ) {}

  get isBusy(): boolean {
    return this.unanswered > 0;
  }

  unary(endpoint: Endpoint): handleUnaryCall<unknown, unknown> {
    return (call, reply) => {
      const headers = headersOf(call);
      void this.answer(endpoint, headers, call.request, mayBeShed(endpoint.scope)).then((result) => {
        if ('failure' in result) reply(result.failure);
        else reply(null, result.response, metadataFor(headers));
      });
    };
  }

  /**
   * Each message's key is checked and charged, so revocation reaches a stream that stays open. Overload only
   * refuses new streams: an open one is slowed by flow control.
   */
  stream(endpoint: Endpoint): handleBidiStreamingCall<unknown, unknown> {
    return (call) => {
      const headers = headersOf(call);
      const stream = new AnswerStream(call, (request) => this.answer(endpoint, headers, request, false));
      try {
        this.authorize(endpoint, headers);
        this.shedder.enter();
      } catch (error) {
        const failure = statusOf(error, headers.requestId);
        this.record(endpoint, headers, { failure, durationMs: 0 });
        return stream.finish(failure);
      }
      this.shedder.leave();
      this.streams.set(stream, headers);
      call.once('close', () => this.streams.delete(stream));
      call.sendMetadata(metadataFor(headers));
    };
  }

  /** Open streams would hold up a shutdown for ever. */
  endStreams(): void {
    const error = new UnavailableError('This server is shutting down. Open the stream again.');
    for (const [stream, { requestId }] of this.streams) stream.finish(statusOf(error, requestId));
    this.streams.clear();
  }

  private authorize({ scope }: Endpoint, { host, authorization }: CallHeaders) {
    this.auth.assertLocalCaller(host);
    return this.auth.authorize(authorization, scope);
  }

  private async answer(
    endpoint: Endpoint,
    headers: CallHeaders,
    request: unknown,
    isSheddable: boolean,
  ): Promise<CallResult<unknown>> {
    const { requestId } = headers;
    const startedAt = performance.now();
    let actor: string | undefined;
    let failure: StatusObject | undefined;
    let isInFlight = false;
    this.unanswered++;
    try {
      const holder = this.authorize(endpoint, headers);
      actor = holder.name;
      this.auth.charge(holder);
      // A message that could not be decoded arrives as an error: see `GrpcServerService`.
      if (request instanceof InputError) throw request;
      this.database.assertWritable(endpoint.scope);
      if (isSheddable) this.shedder.enter();
      isInFlight = isSheddable;
      const response = await endpoint.handle(request, { actor, requestId });
      if (mayChange(endpoint.scope)) {
        await this.audit.record({ actor, action: endpoint.operation, details: { request }, requestId });
      }
      return { response };
    } catch (error) {
      failure = statusOf(error, requestId);
      return { failure };
    } finally {
      this.unanswered--;
      if (isInFlight) this.shedder.leave();
      this.record(endpoint, headers, { actor, failure, durationMs: performance.now() - startedAt });
    }
  }

  private record(
    { operation, scope }: Endpoint,
    { requestId }: CallHeaders,
    { actor, failure, durationMs }: { actor?: string; failure?: StatusObject; durationMs: number },
  ): void {
    this.calls.record({
      protocol: 'grpc',
      operation,
      status: status[failure?.code ?? status.OK],
      requestId,
      actor,
      durationMs,
      isRoutine: failure ? REFUSALS_FOR_LOAD.includes(failure.code) : !mayChange(scope),
    });
  }
}

function headersOf(call: { metadata: Metadata; getHost(): string }): CallHeaders {
  return {
    host: call.getHost(),
    authorization: call.metadata.get('authorization')[0]?.toString(),
    requestId: requestIdFrom(call.metadata.get(REQUEST_ID_HEADER)[0]),
  };
}

function metadataFor({ requestId }: CallHeaders): Metadata {
  const metadata = new Metadata();
  metadata.set(REQUEST_ID_HEADER, requestId);
  return metadata;
}

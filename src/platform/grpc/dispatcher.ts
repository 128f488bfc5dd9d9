import {
  type handleBidiStreamingCall,
  type handleUnaryCall,
  Metadata,
  status,
  type StatusObject,
} from '@grpc/grpc-js';
import { Injectable } from '@nestjs/common';
import { Audit } from '../audit/audit.js';
import { Gatekeeper } from '../auth/gatekeeper.js';
import { mayChange } from '../auth/scope.js';
import { UnavailableError } from '../errors.js';
import { REQUEST_ID_HEADER, requestIdFrom } from '../logging/request-id.js';
import { CallLog } from '../metrics/call-log.js';
import { AnswerStream, type Outcome } from './answer-stream.js';
import type { GrpcMethod } from './method.js';
import { statusOf } from './status.js';

type Method = GrpcMethod<unknown, unknown>;

interface Credentials {
  authorization: string | undefined;
  requestId: string;
}

/** Wraps handlers in what every call gets: admission, a request id, statuses, metrics and the audit trail. */
@Injectable()
export class Dispatcher {
  private readonly streams = new Map<AnswerStream<unknown, unknown>, string>();

  constructor(
    private readonly gatekeeper: Gatekeeper,
    private readonly calls: CallLog,
    private readonly audit: Audit,
  ) {}

  unary(operation: string, method: Method): handleUnaryCall<unknown, unknown> {
    return (call, reply) => {
      const credentials = credentialsOf(call.metadata);
      void this.answer(operation, method, call.request, credentials).then((outcome) => {
        if ('failure' in outcome) reply(outcome.failure);
        else reply(null, outcome.response, trailersFor(credentials));
      });
    };
  }

  /** Each message is admitted by itself, so rate limits and revocation reach a stream that stays open. */
  stream(operation: string, method: Method): handleBidiStreamingCall<unknown, unknown> {
    return (call) => {
      const credentials = credentialsOf(call.metadata);
      const stream = new AnswerStream(call, (request) =>
        this.answer(operation, method, request, credentials),
      );
      this.streams.set(stream, credentials.requestId);
      call.once('close', () => this.streams.delete(stream));
      try {
        this.gatekeeper.admit(credentials.authorization, method.scope);
        call.sendMetadata(trailersFor(credentials));
      } catch (error) {
        stream.finish(statusOf(error, credentials.requestId));
      }
    };
  }

  /** Open streams would hold up a shutdown for ever. */
  endStreams(): void {
    const error = new UnavailableError('This server is shutting down. Open the stream again.');
    for (const [stream, requestId] of this.streams) stream.finish(statusOf(error, requestId));
  }

  private async answer(
    operation: string,
    { scope, handle }: Method,
    request: unknown,
    { authorization, requestId }: Credentials,
  ): Promise<Outcome<unknown>> {
    const startedAt = performance.now();
    let actor: string | undefined;
    let failure: StatusObject | undefined;
    try {
      actor = this.gatekeeper.admit(authorization, scope).name;
      const response = await handle(request, { actor, requestId });
      if (mayChange(scope))
        await this.audit.record({ actor, action: operation, details: { request }, requestId });
      return { response };
    } catch (error) {
      failure = statusOf(error, requestId);
      return { failure };
    } finally {
      this.calls.record({
        protocol: 'grpc',
        operation,
        status: status[failure?.code ?? status.OK],
        requestId,
        actor,
        durationMs: performance.now() - startedAt,
        isRoutine: !failure && !mayChange(scope),
      });
    }
  }
}

function credentialsOf(metadata: Metadata): Credentials {
  return {
    authorization: metadata.get('authorization')[0]?.toString(),
    requestId: requestIdFrom(metadata.get(REQUEST_ID_HEADER)[0]),
  };
}

function trailersFor({ requestId }: Credentials): Metadata {
  const metadata = new Metadata();
  metadata.set(REQUEST_ID_HEADER, requestId);
  return metadata;
}

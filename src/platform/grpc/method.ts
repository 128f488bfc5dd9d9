import type { MethodDefinition } from '@grpc/grpc-js';
import type { Scope } from '../auth/scope.js';

export interface CallContext {
  /** The name of the caller's key. */
  actor: string;
  requestId: string;
}

/**
 * A unary method, or one that streams both ways. For a stream, `handle` is called for each message, several
 * at a time, and the answers go out in order. An error ends the stream, so put a message's own refusal in
 * its answer.
 */
export interface GrpcMethod<Request, Response> {
  scope: Scope;
  handle: (request: Request, context: CallContext) => Promise<Response>;
}

/** The methods for a generated definition such as `PredictionServiceService`. */
export type GrpcMethods<Service> = {
  [Name in keyof Service]: Service[Name] extends MethodDefinition<infer Request, infer Response>
    ? GrpcMethod<Request, Response>
    : never;
};

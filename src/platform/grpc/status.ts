import { Metadata, status, type StatusObject } from '@grpc/grpc-js';
import { problemOf } from '../http/problem.js';
import { REQUEST_ID_HEADER } from '../logging/request-id.js';

const CODE_BY_HTTP_STATUS: Record<number, status> = {
  400: status.INVALID_ARGUMENT,
  401: status.UNAUTHENTICATED,
  403: status.PERMISSION_DENIED,
  404: status.NOT_FOUND,
  409: status.FAILED_PRECONDITION,
  413: status.RESOURCE_EXHAUSTED,
  429: status.RESOURCE_EXHAUSTED,
  503: status.UNAVAILABLE,
  507: status.RESOURCE_EXHAUSTED,
};

// Clients refuse trailers past 8 kB, and escaping can make a character nine bytes.
const LONGEST_DETAIL_CHARACTERS = 700;

/** The gRPC form of what REST would answer. The field at fault is in the text and in the trailer `field`. */
export function statusOf(error: unknown, requestId: string): StatusObject {
  const { status: httpStatus, detail, field } = problemOf(error, requestId);
  const metadata = new Metadata();
  metadata.set(REQUEST_ID_HEADER, requestId);
  if (field && /^[!-~]{1,200}$/.test(field)) metadata.set('field', field);
  const details = field && !detail.startsWith(field) ? `${field}: ${detail}` : detail;
  return {
    code: CODE_BY_HTTP_STATUS[httpStatus] ?? status.INTERNAL,
    details: details.slice(0, LONGEST_DETAIL_CHARACTERS).toWellFormed(),
    metadata,
  };
}

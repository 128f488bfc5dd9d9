import type { Access } from '../auth/scope.js';

/** A prediction is JSON in answer to a POST: never cached or framed, and sent often enough for bytes to count. */
const PREDICTION_HEADERS = { 'x-content-type-options': 'nosniff' };

/** Nothing that the API returns may run as a page. Reports and plots may still style themselves. */
const API_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
};

/** For the console and `/docs`: their own scripts only, and no request to anywhere else. */
const PAGE_HEADERS = {
  'cache-control': 'no-cache',
  'content-security-policy': [
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

export function securityHeaders(method: string, access: Access | undefined): Record<string, string> {
  if (access === 'predict' && method === 'POST') return PREDICTION_HEADERS;
  return access === 'public' ? PAGE_HEADERS : API_HEADERS;
}

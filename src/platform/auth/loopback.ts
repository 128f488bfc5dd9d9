const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d{1,5})?$/i;

/** `host` is written as in a URL or a Host header, with or without a port. */
export function isLoopback(host: string): boolean {
  return LOOPBACK_HOST.test(host);
}

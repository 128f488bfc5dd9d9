const STORED_AS = 'flightcast-unanswered';

/** `crypto.randomUUID` exists only over HTTPS and on localhost. */
const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

/**
 * Gives `send` a header by which the service knows a repeated request. The same body gets the same key until it has
 * succeeded, also after the dialog was closed or the page reloaded: an attempt without an answer may have arrived.
 */
export async function withIdempotencyKey<Body, Result>(
  body: Body,
  send: (request: { body: Body; params: { header: { 'idempotency-key': string } } }) => Promise<Result>,
): Promise<Result> {
  const name = `${STORED_AS} ${JSON.stringify(body)}`;
  const key = sessionStorage.getItem(name) ?? randomKey();
  sessionStorage.setItem(name, key);
  const result = await send({ body, params: { header: { 'idempotency-key': key } } });
  sessionStorage.removeItem(name);
  return result;
}

let last = 0;

/** Names an object, or one state of it, in a key. It wraps round, so that it stays a small integer. */
export function nextSerial(): number {
  return (last = (last + 1) | 0);
}

const serials = new WeakMap<object, number>();

/** For objects that cannot carry their own. */
export function serialOf(object: object): number {
  let serial = serials.get(object);
  if (serial === undefined) serials.set(object, (serial = nextSerial()));
  return serial;
}

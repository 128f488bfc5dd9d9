let last = 0;

/** A fresh number that stands for an object, or one state of it, in a cache key. It wraps round at 32 bits. */
export function nextSerial(): number {
  return (last = (last + 1) | 0);
}

const serials = new WeakMap<object, number>();

/** The same serial on every call with this object, for objects that have no field to keep one in. */
export function serialOf(object: object): number {
  let serial = serials.get(object);
  if (serial === undefined) serials.set(object, (serial = nextSerial()));
  return serial;
}

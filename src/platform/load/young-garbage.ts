import v8 from 'node:v8';

/**
 * After one large batch or a slow start, V8 concludes that what a request allocates lives long, and from then on puts
 * it straight among the old objects. There it keeps all that it refers to alive, until a full collection stalls the process.
 */
export function keepGarbageYoung(): void {
  v8.setFlagsFromString('--no-allocation-site-pretenuring');
}

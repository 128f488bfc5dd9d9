// This script runs as its own process. Its stdin closes when the process that uses the embedded Postgres is killed
// or interrupted, and it then stops the server unless another process uses it.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** Time for Postgres to notice that the dead process has left. */
const SETTLE_MS = 500;

await once(process.stdin.resume(), 'end');
await sleep(SETTLE_MS);
const { leave } = await import('./membership.js');
await leave(process.argv[2] as string);

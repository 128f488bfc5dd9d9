import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from './errors.js';

export interface Heartbeat {
  /** Resolves once a call in progress has ended. */
  stop(): Promise<void>;
}

/**
 * For what lives as long as one job, connection or embedded Postgres, also in a command. A service's periodic work is
 * an `@Interval` or `@Cron` method instead. Calls `task` after each pause; a failure is logged, and it goes on.
 */
export function startHeartbeat(pauseMs: number, log: Logger, task: () => Promise<unknown>): Heartbeat {
  const stopping = new AbortController();
  const loop = async (): Promise<void> => {
    while (await sleep(pauseMs, true, { signal: stopping.signal, ref: false }).catch(() => false)) {
      await task().catch((error: unknown) => log.warn({ reason: messageOf(error) }, 'A heartbeat failed'));
    }
  };
  const ended = loop();
  return {
    stop: () => {
      stopping.abort();
      return ended;
    },
  };
}

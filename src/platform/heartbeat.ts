import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from './errors.js';

export interface Repetition {
  /** Resolves once a call in progress has ended. */
  stop(): Promise<void>;
}

/** Calls `task` after each pause, never twice at once. A failure is logged and the next call goes ahead. */
export function repeat(pauseMs: number, log: Logger, task: () => Promise<unknown>): Repetition {
  const stopping = new AbortController();
  const loop = async (): Promise<void> => {
    while (await sleep(pauseMs, true, { signal: stopping.signal, ref: false }).catch(() => false)) {
      await task().catch((error: unknown) => log.warn({ reason: messageOf(error) }, 'Periodic work failed'));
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

import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { leaseEmbeddedPostgres } from '#src/platform/database/embedded/embedded-postgres.js';
import { flightcastIn } from './command.js';
import { watchMemory } from './memory.js';

export async function inScratchFolder(work) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'flightcast-bench-'));
  try {
    return await work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** On a new embedded Postgres with its default durability. `measure` adds time and peak memory to a step's result. */
export function onNewDatabase(work) {
  return inScratchFolder(async (folder) => {
    const home = path.join(folder, 'home');
    const postgres = await leaseEmbeddedPostgres(home);
    const measure = async (step) => {
      const [stopWatching, started] = [await watchMemory(postgres.url), performance.now()];
      let cost;
      const result = await step().finally(() => {
        cost = { seconds: Math.round((performance.now() - started) / 100) / 10, ...stopWatching() };
      });
      return { result, cost };
    };
    try {
      return await work({ folder, home, databaseUrl: postgres.url, run: flightcastIn(home), measure });
    } finally {
      await postgres.release();
    }
  });
}

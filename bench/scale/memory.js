import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import pg from 'pg';

const SAMPLE_MS = 500;

async function processes() {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pid=,ppid=,rss=']);
  return stdout
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .map(([pid, parent, kilobytes]) => ({ pid, parent, kilobytes }));
}

async function postmasterOf(databaseUrl) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  try {
    const [{ backend }] = (await client.query('SELECT pg_backend_pid() AS backend')).rows;
    return (await processes()).find(({ pid }) => pid === backend).parent;
  } finally {
    await client.end();
  }
}

/**
 * Samples the resident memory of Postgres and of all that this process has started, until the returned function
 * is called for the peak in megabytes. Shared buffers count once for each process, so it errs on the high side.
 */
export async function watchMemory(databaseUrl) {
  const postmaster = await postmasterOf(databaseUrl);
  let peakKilobytes = 0;
  const timer = setInterval(async () => {
    const all = await processes();
    const family = new Set([process.pid, postmaster]);
    for (const member of family) for (const { pid, parent } of all) if (parent === member) family.add(pid);
    family.delete(process.pid);
    const kilobytes = all.reduce((sum, one) => sum + (family.has(one.pid) ? one.kilobytes : 0), 0);
    peakKilobytes = Math.max(peakKilobytes, kilobytes);
  }, SAMPLE_MS);
  return () => {
    clearInterval(timer);
    return Math.round(peakKilobytes / 1024);
  };
}

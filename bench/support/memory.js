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

function megabytesUnder(root, all) {
  const family = new Set([root]);
  for (const member of family) for (const { pid, parent } of all) if (parent === member) family.add(pid);
  const members = all.filter(({ pid }) => family.has(pid) && pid !== process.pid);
  return members.reduce((sum, { kilobytes }) => sum + kilobytes, 0) / 1024;
}

/**
 * Samples the resident memory of all that this process has started, until the returned function is called for the
 * peaks. Postgres's shared buffers count once for each of its processes, so its share errs on the high side.
 */
export async function watchMemory(databaseUrl) {
  const postmaster = await postmasterOf(databaseUrl);
  const peaks = { peakMegabytes: 0, peakMegabytesWithPostgres: 0 };
  const timer = setInterval(async () => {
    const all = await processes();
    const ours = megabytesUnder(
      process.pid,
      all.filter(({ pid }) => pid !== postmaster),
    );
    const both = ours + megabytesUnder(postmaster, all);
    peaks.peakMegabytes = Math.max(peaks.peakMegabytes, Math.round(ours));
    peaks.peakMegabytesWithPostgres = Math.max(peaks.peakMegabytesWithPostgres, Math.round(both));
  }, SAMPLE_MS);
  return () => {
    clearInterval(timer);
    return peaks;
  };
}

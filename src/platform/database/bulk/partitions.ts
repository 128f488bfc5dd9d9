import type pg from 'pg';
import type { Instant } from '../../../aviation/instant.js';
import { withLock } from '../locks.js';
import { monthsOf } from './months.js';

interface Partition {
  name: string;
  from: string;
  to: string;
}

function partitionsFor(table: string, times: readonly Instant[]): Partition[] {
  return [...monthsOf(times)].map((start) => {
    const date = new Date(start);
    const from = date.toISOString();
    const to = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1)).toISOString();
    return { name: `${table}_${from.slice(0, 7).replace('-', '_')}`, from, to };
  });
}

async function missingAmong(client: pg.ClientBase, partitions: Partition[]): Promise<Partition[]> {
  const { rows } = await client.query<{ relname: string }>(
    'SELECT relname FROM pg_class WHERE relname = ANY($1) AND relnamespace = current_schema()::regnamespace',
    [partitions.map(({ name }) => name)],
  );
  return partitions.filter(({ name }) => !rows.some(({ relname }) => relname === name));
}

/** Makes sure that the transaction on `client` can write rows at these times. */
export async function preparePartitions(
  client: pg.ClientBase,
  databaseUrl: string,
  table: string,
  times: readonly Instant[],
): Promise<void> {
  const needed = partitionsFor(table, times);
  const missing = await missingAmong(client, needed);
  if (missing.length > 0) await createPartitions(databaseUrl, table, missing);
  // Taking a new lock is what makes an open transaction notice a partition that another one attached.
  await client.query(`LOCK TABLE ${needed.map(({ name }) => name).join(', ')} IN ROW EXCLUSIVE MODE`);
}

/**
 * On a connection of its own, so that a long import holds no lock that the live feeds need. ATTACH, unlike
 * PARTITION OF, waits for neither readers nor writers.
 */
async function createPartitions(databaseUrl: string, table: string, partitions: Partition[]): Promise<void> {
  await withLock(databaseUrl, `partitions of ${table}`, async (client) => {
    await client.query('BEGIN');
    for (const { name, from, to } of await missingAmong(client, partitions)) {
      await client.query(`
        CREATE TABLE ${name} (LIKE ${table});
        ALTER TABLE ${table} ATTACH PARTITION ${name} FOR VALUES FROM ('${from}') TO ('${to}')`);
    }
    await client.query('COMMIT');
  });
}

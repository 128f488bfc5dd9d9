import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { leaseEmbeddedPostgres } from '#src/platform/database/embedded/embedded-postgres.js';
import { query } from '../support/database.ts';
import { scratchFolder } from '../support/files.ts';

test('users of one home share a server, the last one stops it, and the data stays', async () => {
  const home = path.join(scratchFolder(), 'a private folder');
  fs.mkdirSync(home, { mode: 0o700 });
  const [first, second] = await Promise.all([leaseEmbeddedPostgres(home), leaseEmbeddedPostgres(home)]);
  expect(second.url).toBe(first.url);
  await query(first.url, "CREATE TABLE notes AS SELECT 'Zürich' AS note");

  await first.release();
  expect(await query(second.url, 'SELECT length(note) FROM notes')).toEqual([{ length: 6 }]);
  await expect(query(second.url.replace(/:\w+@/, ':wrong@'), 'SELECT 1')).rejects.toThrow(/password/);
  await second.release();
  await expect(query(second.url, 'SELECT 1')).rejects.toThrow(/ECONNREFUSED/);

  const later = await leaseEmbeddedPostgres(home);
  expect(await query(later.url, 'SELECT note FROM notes')).toEqual([{ note: 'Zürich' }]);
  await later.release();
});

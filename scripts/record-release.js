// Records what a release offers and what it stores, so that tests can hold later code to both.
// Usage: DATABASE_URL=<an empty database> npm run record-release -- <git ref, or the folder of a built checkout>
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { recordAnswers } from './release/answers.js';
import * as interfaces from './release/interfaces.js';
import { fillDatabase, leaveWorkUnfinished } from './release/populate.js';
import { Program } from './release/program.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const RELEASES = path.join(ROOT, 'test/contracts/fixtures/released');

/** A folder is used as it is. A git ref is unpacked, installed and built. */
function checkoutOf(release, scratch) {
  if (fs.existsSync(path.join(release, 'package.json'))) return path.resolve(release);
  const [archive, checkout] = [path.join(scratch, 'release.tar'), path.join(scratch, 'release')];
  execFileSync('git', ['archive', '--output', archive, release], { cwd: ROOT });
  fs.mkdirSync(checkout);
  execFileSync('tar', ['-xf', archive, '-C', checkout]);
  folderFor(checkout);
  execFileSync('npm', ['ci'], { cwd: checkout, stdio: ['ignore', 2, 2] });
  return checkout;
}

/** Throws if this version has been recorded. */
function folderFor(checkout) {
  const { version } = JSON.parse(fs.readFileSync(path.join(checkout, 'package.json'), 'utf8'));
  const folder = path.join(RELEASES, version);
  if (fs.existsSync(folder)) throw new Error(`${version} is already recorded, and a record never changes`);
  return folder;
}

/** Partitions are left out: their rows count for the table that they belong to. */
async function tablesIn(database) {
  const { rows } = await database.query(
    `SELECT oid::regclass::text AS name FROM pg_class
     WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition`,
  );
  return rows.map(({ name }) => name);
}

/** Plain SQL that a driver can run, so that restoring it needs none of Postgres's programs. */
function dump(databaseUrl) {
  const options = ['--no-owner', '--no-privileges', '--rows-per-insert=1000', databaseUrl];
  const sql = execFileSync('pg_dump', options, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  return sql.replace(/^\\(un)?restrict .*$/gm, '');
}

async function record(checkout, database, databaseUrl, scratch) {
  const [work, draft] = ['work', 'draft'].map((name) => fs.mkdtempSync(path.join(scratch, name)));
  const write = (name, content) => fs.writeFileSync(path.join(draft, name), content);
  const program = new Program(checkout, work, { DATABASE_URL: databaseUrl });

  write('openapi.json', await program.run('openapi'));
  fs.cpSync(path.join(checkout, 'proto'), path.join(draft, 'proto'), {
    recursive: true,
    filter: (file) => !file.endsWith('.gen.yaml'),
  });

  const { key, run } = await fillDatabase(program);
  const offered = {
    commands: await interfaces.commands(program),
    settings: await interfaces.settings(program),
    experimentKeys: await interfaces.experimentKeys(program),
    helmValues: interfaces.helmValues(program),
    exportedColumns: await interfaces.exportedColumns(program, run),
  };
  write('interfaces.json', `${JSON.stringify(offered, null, 2)}\n`);

  const unfinishedRuns = await leaveWorkUnfinished(program, key, database);
  const answers = { key, ...unfinishedRuns, ...(await recordAnswers(program, key, write)) };
  write('answers.json.gz', gzipSync(JSON.stringify(answers)));

  for (const table of await tablesIn(database)) {
    const { rowCount } = await database.query(`SELECT FROM ${table} LIMIT 1`);
    if (rowCount === 0) throw new Error(`${table} is empty. Give it a row in scripts/release/populate.js`);
  }
  write('database.sql.gz', gzipSync(dump(databaseUrl), { level: 9 }));
  return draft;
}

async function main([release], databaseUrl) {
  if (!release) throw new Error('Name the release: a git ref, or the folder of a built checkout');
  if (!databaseUrl) throw new Error('Set DATABASE_URL to an empty database, which the release will fill');
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'flightcast-release-'));
  const database = new pg.Client(databaseUrl);
  try {
    const checkout = checkoutOf(release, scratch);
    const folder = folderFor(checkout);
    await database.connect();
    if ((await tablesIn(database)).length > 0) throw new Error('The database at DATABASE_URL is not empty');
    // A missing or outdated pg_dump should show before the long part.
    dump(databaseUrl);
    fs.cpSync(await record(checkout, database, databaseUrl, scratch), folder, { recursive: true });
    console.log(`Recorded ${path.relative(ROOT, folder)}`);
  } finally {
    await database.end();
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

await main(process.argv.slice(2), process.env.DATABASE_URL).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { packagePath } from '#src/platform/package.js';
import { Program } from '../../scripts/release/program.js';
import { copyOfPrepared, query } from './database.ts';
import { scratchFolder } from './files.ts';

const FOLDER = packagePath('test/contracts/fixtures/released');

function releaseOf(version) {
  const pathOf = (file) => path.join(FOLDER, version, file);
  const unzipped = (file) => gunzipSync(fs.readFileSync(pathOf(file))).toString();
  return {
    version,
    pathOf,
    unzipped,
    json: (file) => JSON.parse(fs.readFileSync(pathOf(file), 'utf8')),
    /** The address of a new database, exactly as the release left it. */
    restore: () =>
      copyOfPrepared(`release_${version.replace(/\W/g, '_')}`, (url) =>
        query(url, unzipped('database.sql.gz')),
      ),
  };
}

/** What `npm run record-release` has recorded, oldest first. */
export const RELEASES = fs
  .readdirSync(FOLDER)
  .filter((name) => /^\d/.test(name))
  .sort(new Intl.Collator('en', { numeric: true }).compare)
  .map(releaseOf);
if (RELEASES.length === 0) throw new Error(`No release is recorded in ${FOLDER}`);

export const currentProgram = (env = {}) => new Program(packagePath(''), scratchFolder(), env);

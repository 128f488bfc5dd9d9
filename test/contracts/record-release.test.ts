import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { writeScratchFile } from '../support/files.ts';
import { RELEASES } from '../support/releases.ts';

const [release] = RELEASES;

test.each([
  ['a version that has a record', release.version, 'is already recorded'],
  ['into a database that is in use', '999.0.0', 'is not empty'],
])('the script refuses to record %s', async (_, version, message) => {
  const checkout = path.dirname(writeScratchFile('package.json', JSON.stringify({ version })));
  const env = { ...process.env, DATABASE_URL: await release.restore() };
  const script = packagePath('scripts/record-release.js');
  await expect(promisify(execFile)(process.execPath, [script, checkout], { env })).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});

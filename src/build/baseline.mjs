// Records the API as released. Tests then refuse any change that would break its callers.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

const baseline = 'test/contracts/fixtures/released';
fs.rmSync(baseline, { recursive: true, force: true });
fs.cpSync('proto', `${baseline}/proto`, { recursive: true, filter: (file) => !file.endsWith('.gen.yaml') });
fs.copyFileSync('docs/openapi.json', `${baseline}/openapi.json`);

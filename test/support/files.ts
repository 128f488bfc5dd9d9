import fs from 'node:fs';
import path from 'node:path';
import { inject } from 'vitest';

/** A new folder that is removed when the run ends. */
export function scratchFolder() {
  return fs.mkdtempSync(path.join(inject('scratch'), 'files-'));
}

export function writeScratchFile(name, content) {
  const file = path.join(scratchFolder(), name);
  fs.writeFileSync(file, content);
  return file;
}

/** A path in the real data that `npm run test:real` reads. */
export function realData(relativePath) {
  return path.resolve(process.env.FLIGHTCAST_DATA ?? '../shared/data', relativePath);
}

import fs from 'node:fs';
import path from 'node:path';
import { flightcastIn } from '../support/command.js';
import { realData } from '../support/repeated-month.js';

/** A database with the default model trained on us-2024-09, which has every group of features. */
export async function prepareProduct(folder) {
  const home = path.join(folder, 'home');
  const run = flightcastIn(home);
  if (!fs.existsSync(home)) {
    console.error('Importing and training…');
    await run(['import', realData('reference'), realData('us-2024-09')]);
    await run(['train']);
  }
  return { folder, home, run };
}

// Writes assets/carriers.tsv. Run `npm install --no-save aircodes@1.3.16` first.
import fs from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

// US airlines that appear in BTS history, and that have since closed, merged or changed their ICAO code.
const FORMER = {
  ASQ: 'EV',
  AWE: 'US',
  BTA: 'XE',
  COA: 'CO',
  COM: 'OH',
  CPZ: 'CP',
  EGF: 'MQ',
  LOF: 'AX',
  MES: 'XJ',
  NWA: 'NW',
  TRS: 'FL',
  USA: 'US',
  VRD: 'VX',
};

// A star marks an IATA code that airlines in different parts of the world share.
const listed = require('aircodes/data/airlines.json')
  .map(({ icao, iata }) => [icao, iata.replace('*', '')])
  .filter(([icao, iata]) => /^[A-Z]{3}$/.test(icao) && /^[A-Z\d]{2}$/.test(iata));
const lines = Object.entries({ ...FORMER, ...Object.fromEntries(listed) }).map((pair) => pair.join('\t'));

fs.writeFileSync(new URL('../carriers.tsv', import.meta.url), `icao\tiata\n${lines.sort().join('\n')}\n`);
fs.copyFileSync(require.resolve('aircodes/LICENSE'), new URL('../carriers.LICENSE', import.meta.url));

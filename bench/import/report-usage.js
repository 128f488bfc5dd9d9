// Loaded into the measured process, to hand over what only it can know.
import fs from 'node:fs';

process.on('exit', () => fs.writeSync(3, JSON.stringify(process.resourceUsage())));

// Runs bench/NAME/index.js. Its default export takes the values of its flags and returns `{ ratios, …figures }`.
// It declares those flags, in the form that util.parseArgs takes, as the export `options`.
import fs from 'node:fs';
import os from 'node:os';
import { inspect, parseArgs } from 'node:util';

const entryOf = (name) => new URL(`${name}/index.js`, import.meta.url);
const names = fs.readdirSync(new URL('.', import.meta.url)).filter((name) => fs.existsSync(entryOf(name)));

function refuse(message) {
  console.error(`${message}\nUsage: npm run --silent bench -- ${names.join('|')} [--json] [flags]`);
  process.exit(2);
}

const [name, ...args] = process.argv.slice(2);
if (!names.includes(name)) refuse(name ? `There is no benchmark "${name}".` : 'Name a benchmark.');
const benchmark = await import(entryOf(name));
const options = { ...benchmark.options, json: { type: 'boolean' } };

let flags;
try {
  flags = parseArgs({ args, options }).values;
} catch (error) {
  refuse(`${error.message}. Flags of ${name}: --${Object.keys(options).join(', --')}.`);
}

const hardware = {
  processor: os.cpus()[0]?.model,
  cores: os.availableParallelism(),
  memoryGiB: Math.round(os.totalmem() / 2 ** 30),
  system: `${os.type()} ${os.arch()}`,
  node: process.version,
  loadAverageAtStart: os.loadavg()[0],
};
const result = { benchmark: name, ...(await benchmark.default(flags)), hardware };
console.log(flags.json ? JSON.stringify(result, null, 2) : inspect(result, { depth: null }));

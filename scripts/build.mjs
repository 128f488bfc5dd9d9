// Installs and builds whatever is out of date. Plain JavaScript: it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Flightcast needs Node 20.19 or newer, and this is ${process.versions.node}.`);
  process.exit(1);
}

/** @type {{ name: string, inputs: string[], outputs: string[], command: string[] }[]} */
const steps = [
  {
    name: 'kernels',
    inputs: ['src/ml/assembly'],
    outputs: ['dist/wasm'],
    command: ['node_modules/assemblyscript/bin/asc.js', '--config', 'src/ml/assembly/asconfig.json'],
  },
  {
    name: 'console',
    inputs: ['console'],
    outputs: ['dist/console'],
    command: ['node_modules/vite/bin/vite.js', 'build', 'console', '--logLevel', 'warn'],
  },
];

/** @param {string} input @returns {string[]} */
function filesUnder(input) {
  if (!fs.statSync(input).isDirectory()) return [input];
  return fs.readdirSync(input).flatMap((name) => filesUnder(path.join(input, name)));
}

/** @param {string[]} inputs */
function fingerprint(inputs) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesUnder).sort()) hash.update(file).update(fs.readFileSync(file));
  return hash.digest('hex');
}

/** Tools write to stderr, so that `npm run --silent` keeps stdout for results. @param {string[]} command */
function runNode(command) {
  const { status } = spawnSync(process.execPath, command, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** @returns {boolean} whether each dependency is present in the version that package.json pins */
function isInstalled() {
  const read = (/** @type {string} */ file) => JSON.parse(fs.readFileSync(file, 'utf8'));
  const { dependencies, devDependencies } = read('package.json');
  return Object.entries({ ...dependencies, ...devDependencies }).every(([name, version]) => {
    const manifest = `node_modules/${name}/package.json`;
    return fs.existsSync(manifest) && read(manifest).version === version;
  });
}

if (process.argv.includes('--install') && process.env.npm_execpath && !isInstalled()) {
  console.error('Installing dependencies…');
  runNode([process.env.npm_execpath, 'ci', '--include=dev', '--loglevel=error']);
}

// Imported only now, since it needs the dependencies.
const { compile } = await import('./compile.mjs');
await compile().catch((/** @type {Error} */ error) => {
  console.error(error.message);
  process.exit(1);
});

for (const { name, inputs, outputs, command } of steps) {
  const stamp = `.cache/built-${name}`;
  const current = fingerprint(inputs);
  const isBuilt = [stamp, ...outputs].every((file) => fs.existsSync(file));
  if (isBuilt && fs.readFileSync(stamp, 'utf8') === current) continue;
  console.error(`Building the ${name}…`);
  for (const output of [stamp, ...outputs]) fs.rmSync(output, { recursive: true, force: true });
  runNode(command);
  fs.mkdirSync('.cache', { recursive: true });
  fs.writeFileSync(stamp, current);
}

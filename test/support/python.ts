import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { pythonWith } from '../../bench/python.js';
import { scratchFolder } from './files.ts';

/** The path of a Python that has test/interop/requirements.txt. */
export function python() {
  return pythonWith('test/interop/requirements.txt');
}

/** Runs a script that reads JSON from the file its first argument names, and prints JSON. NaN travels as null. */
export async function runPython(script, input = {}, env = {}) {
  const file = path.join(scratchFolder(), 'input.json');
  const plain = (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value);
  fs.writeFileSync(file, JSON.stringify(input, plain));
  const options = { maxBuffer: 2 ** 28, env: { ...process.env, ORT_DISABLE_TELEMETRY: '1', ...env } };
  const { stdout } = await promisify(execFile)(await python(), [script, file], options);
  return JSON.parse(stdout);
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import lockfile from 'proper-lockfile';
import { packagePath } from '#src/platform/package.js';

/**
 * The path of a Python that has the packages of a requirements file: FLIGHTCAST_PYTHON if that is set, and
 * otherwise the project's `.venv`, which is made and filled when needed.
 */
export async function pythonWith(requirementsFile) {
  if (process.env.FLIGHTCAST_PYTHON) return process.env.FLIGHTCAST_PYTHON;
  const folder = packagePath('.venv');
  const python = path.join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const stamp = path.join(folder, `installed-${requirementsFile.replaceAll('/', '-')}`);
  const requirements = fs.readFileSync(packagePath(requirementsFile), 'utf8');

  fs.mkdirSync(folder, { recursive: true });
  const release = await lockfile.lock(folder, {
    lockfilePath: path.join(folder, 'install.lock'),
    stale: 60_000,
    retries: { retries: 1200, factor: 1, minTimeout: 1000 },
  });
  try {
    if (fs.existsSync(python) && fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === requirements)
      return python;
    console.error(`Installing ${requirementsFile} into .venv…`);
    await run('python3', ['-m', 'venv', folder]);
    await run(python, ['-m', 'pip', 'install', '--quiet', '--requirement', packagePath(requirementsFile)]);
    fs.writeFileSync(stamp, requirements);
    return python;
  } finally {
    await release();
  }
}

async function run(command, parameters) {
  const [exitCode] = await once(spawn(command, parameters, { stdio: ['ignore', 2, 2] }), 'close');
  if (exitCode !== 0) throw new Error(`${command} ${parameters.join(' ')} ended with ${exitCode}.`);
}

import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Version 0.1.0. */
const COMMIT = '5c719debf7c9c4d247fc1c1aa5ecbe5caaf5507d';

export const NO_LAST_RELEASE =
  'The commit of the last release is not in this clone. Run `git fetch --unshallow`.';

export const hasLastRelease = () => spawnSync('git', ['cat-file', '-e', COMMIT], { cwd: ROOT }).status === 0;

/** The folder of the last release, which is built on first use, with our node_modules and without its console. */
export function buildLastRelease() {
  if (!hasLastRelease()) throw new Error(NO_LAST_RELEASE);
  const checkout = path.join(ROOT, '.cache/releases', COMMIT);
  const modules = path.join(checkout, 'node_modules');
  if (!fs.existsSync(modules)) {
    fs.rmSync(checkout, { recursive: true, force: true });
    fs.mkdirSync(checkout, { recursive: true });
    const input = execFileSync('git', ['archive', COMMIT, ':!console', ':!test'], {
      cwd: ROOT,
      maxBuffer: 2 ** 30,
    });
    execFileSync('tar', ['-xf', '-', '-C', checkout], { input });
    fs.symlinkSync(path.join(ROOT, 'node_modules'), modules, 'junction');
  }
  execFileSync(process.execPath, ['src/build/build.mjs'], { cwd: checkout, stdio: ['ignore', 2, 2] });
  return checkout;
}

// `npm run lint:python`: Ruff, from the same Python as the interop tests.
import { spawnSync } from 'node:child_process';
import { pythonWith } from '../../bench/python.js';

const python = await pythonWith('test/interop/requirements.txt');
for (const task of [['check'], ['format', '--check']]) {
  const { status } = spawnSync(python, ['-m', 'ruff', ...task, 'bench', 'test'], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}

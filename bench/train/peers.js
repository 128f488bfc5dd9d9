import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { packagePath } from '#src/platform/package.js';
import { pythonWith } from '../python.js';

/** Settings that would hold a peer to fewer threads or to slower code than the machine has. */
const HANDICAPS = /^(OPENBLAS_|MKL_|OMP_|GOMP_|LOKY_)/;

/** One Python process for the whole run, so that starting it and importing libraries are not timed. */
export async function startPeers() {
  const python = await pythonWith('bench/train/requirements.txt');
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !HANDICAPS.test(name)));
  const child = spawn(python, [packagePath('bench/train/peers.py')], {
    env: { ...env, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: '127.0.0.1' },
    stdio: ['pipe', 'pipe', 2],
  });
  const closed = once(child, 'close');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const plain = (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value);
  return {
    unsetVariables: Object.keys(process.env).filter((name) => HANDICAPS.test(name)),
    /** Calls a method of `Peers` in peers.py. */
    async ask(method, parameters = {}) {
      child.stdin.write(`${JSON.stringify({ method, parameters }, plain)}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`The peers ended during ${method}.`);
      return JSON.parse(value);
    },
    async stop() {
      child.stdin.end();
      await closed;
    },
  };
}

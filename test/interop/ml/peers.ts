import { fileURLToPath } from 'node:url';
import { runPython } from '../../support/python.ts';

/** Calls a function of peers.py once for each set of arguments, in one Python process. */
export function askPeers(name, calls) {
  return runPython(fileURLToPath(new URL('peers.py', import.meta.url)), { function: name, calls });
}

import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { runPython } from '../../support/python.ts';

/** Calls a function of peers.py once for each set of arguments, in one Python process. */
export async function askPeers(name, calls) {
  const answers = await runPython(fileURLToPath(new URL('peers.py', import.meta.url)), {
    function: name,
    calls,
  });
  // Callers assert on each answer, so a missing one would pass unseen.
  expect(answers).toHaveLength(calls.length);
  return answers;
}

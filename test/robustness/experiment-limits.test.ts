import { expect, test } from 'vitest';
import { experimentRequest, readExperimentFile } from '#src/cli/training/experiment-request.js';
import { InputError } from '#src/platform/errors.js';
import { featureNames } from '#src/training/experiments/feature-names.js';
import { checkedExperiment, parseStoredDocument } from '#src/training/experiments/parse.js';
import { writeScratchFile } from '../support/files.ts';

const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');
const read = (text) => readExperimentFile(writeScratchFile('trial.yaml', text)).definition;

test.each([
  ['many keys', lines(30_000, (at) => `k${at}: 0`), /limit of 20000 YAML tokens/],
  ['a wide section', lines(1001, (at) => `k${at}: 0`), /1001 keys, and the limit is 1000/],
  ['endless bad escapes', `description: "${'\\q'.repeat(1e6)}"`, /limit of 50000 characters/],
  ['deep brackets', '['.repeat(200_000), /nested too deeply/],
  ['deep lists', '- '.repeat(200_000), /nested too deeply/],
  [
    'aliases of aliases',
    `a0: &a0 [0]\n${lines(30, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`)}`,
    /alias/,
  ],
  [
    'merges of merges',
    `a0: &a0 {b: 0}\n${lines(40, (at) => `a${at + 1}: &a${at + 1} {<<: [*a${at}, *a${at}]}`)}`,
    /alias/,
  ],
  ['a loop within an ordered map', 'description: &a !!omap [b: *a]', /must be a plain list or section/],
])('an experiment file with %s is refused', (_, text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});

test.each([
  [`${'a.'.repeat(50_000)}a`, '1', /key longer than/],
  ['seed', '['.repeat(100_000), /nested too deeply/],
  ['model.hyperparameters.constructor', 'x', /constructor is not a known key/],
])('harmful --set %# is refused', (key, value, message) => {
  const file = writeScratchFile('trial.yaml', 'seed: 1');
  expect(() => experimentRequest(file, { set: [[key, value]] })).toThrow(message);
});

test('an experiment may name every feature, with a comment for each', () => {
  const names = featureNames();
  const text = `features:\n  minHistoryDays:\n${lines(names.length, (at) => `    # Why\n    ${names[at]}: 7`)}`;
  expect(Object.keys(read(text).features.minHistoryDays)).toEqual(names);
});

test('an experiment that was stored before its length was limited still opens', () => {
  const text = `name: long\n${lines(20_000, () => '# A note')}`;
  expect(checkedExperiment(parseStoredDocument(text)).name).toBe('long');
});

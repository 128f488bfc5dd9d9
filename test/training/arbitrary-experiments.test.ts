import fs from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '#src/platform/errors.js';
import { packagePath } from '#src/platform/package.js';
import { checkedExperiment, parseDocument } from '#src/training/experiments/parse.js';
import { fuzzing, resultOr, textMutationsOf } from '../support/mutations.ts';

const folder = packagePath('assets/experiments');
const shipped = fs.readdirSync(folder).map((name) => fs.readFileSync(`${folder}/${name}`, 'utf8'));
const DENSE = `name: a
data: {from: 2023-01-01, to: 2023-06-01T10:00Z, recentDays: &a 30, maxRows: 5000}
label: {<<: {rule: d2}, thresholdMinutes: *a}
features: {groups: [schedule, weather], leadMinutes: {min: 0, max: 60}, minHistoryDays: {month: 9}}
transforms: {pca: {components: 3}}
model: {modelType: xgboost, hyperparameters: {maxDepth: [3, 4], stepSize: 0.1}}
`;

it('reads any text as an experiment that reads back the same, or refuses it', async () => {
  expect(checkedExperiment(parseDocument(DENSE)).label.thresholdMinutes).toBe(30);
  const texts = fc.oneof(textMutationsOf(DENSE), textMutationsOf(...shipped));
  const property = fc.asyncProperty(texts, async (text) => {
    const experiment = await resultOr(InputError, () => checkedExperiment(parseDocument(text)));
    if (experiment) expect(checkedExperiment(parseDocument(JSON.stringify(experiment)))).toEqual(experiment);
  });
  await fc.assert(property, fuzzing(150));
});

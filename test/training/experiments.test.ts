import fs from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readExperimentFile } from '#src/cli/training/experiment-request.js';
import { InputError } from '#src/platform/errors.js';
import { packagePath } from '#src/platform/package.js';
import { gridPoints } from '#src/training/experiments/choices.js';
import { EXPERIMENT_SCHEMA } from '#src/training/experiments/experiment.js';
import { experimentFromText } from '#src/training/experiments/experiment.service.js';
import { flatten } from '#src/training/experiments/flatten.js';
import { checkedExperiment } from '#src/training/experiments/parse.js';
import { writeScratchFile } from '../support/files.ts';

const read = (text) => experimentFromText(text, 'trial');
const packaged = (file) => fs.readFileSync(packagePath(file), 'utf8');

describe('an experiment', () => {
  it('gets defaults for absent keys and empty sections, and full names for short ones', () => {
    expect(read('data:\nlabel: { rule: d4 }\nmodel: { modelType: rf }')).toMatchObject({
      name: 'trial',
      data: { dropCalm: false },
      label: { rule: 'any', thresholdMinutes: 15 },
      model: { modelType: 'randomforest' },
      train: { split: 'time', evaluationLeadMinutes: 120, crossValidation: { numFolds: 5 } },
    });
  });

  it.each([
    ['label: { treshold: 30 }', /label\.treshold is not a known key/],
    ['label: { thresholdMinuts: 30 }', /Did you mean label\.thresholdMinutes\?/],
    ['features: { keepTop: 5 }', /Did you mean transforms\.keepTop\?/],
    ['model: { hyperparameters: { max_depth: 3 } }', /Did you mean model\.hyperparameters\.maxDepth\?/],
    ['constructor: 1', /constructor is not a known key/],
    ['{"__proto__": {"seed": 1}}', /__proto__ is not a known key/],
    ['label: { thresholdMinutes: 0 }', /label\.thresholdMinutes must not be less than 1/],
    ['label: { rule: d5 }', /label\.rule must be one of any, /],
    ['label: any', /label must be a section/],
    ['label: [{ rule: any }]', /label must be a section/],
    ['train: { trainRatio: "0,8" }', /train\.trainRatio must be a number/],
    ['train: { fast: yes }', /train\.fast must be true or false/],
    ['features: { groups: [schedule, wether] }', /features\.groups may hold only schedule, weather/],
    [
      'features: { weatherOriginDepthHours: 13 }',
      /features\.weatherOriginDepthHours must not be greater than 12/,
    ],
    ['features: { minHistoryDays: { wekday: 56 } }', /features\.minHistoryDays\.wekday names no feature/],
    ['features: { minHistoryDays: { week*: 0.5 } }', /minHistoryDays\.week\* must be a whole number/],
    ['features: { leadMinutes: { min: 60, max: 30 } }', /features\.leadMinutes\.min must not be above/],
    [
      'model: { hyperparameters: { maxDepth: [5, 31] } }',
      /model\.hyperparameters\.maxDepth must be .* to 30/,
    ],
    ['model: { hyperparameters: { maxDepth: [] } }', /maxDepth must not be an empty list/],
    ['model: { hyperparameters: { numTrees: 5 } }', /numTrees is not a hyperparameter of xgboost/],
    ['transforms: { pca: { components: 3, explainedVariance: 0.9 } }', /transforms\.pca takes either/],
    ['data: { from: 2023-02-30 }', /data\.from is not a date that exists/],
    ['data: { from: 2023-02-02, to: 2023-02-01 }', /data\.to must not be before/],
    ['name: a/b', /name must be text of/],
    ['seed: 1\nseed: 2', /not valid YAML or JSON.*line 2/],
    ['data: &loop { from: *loop }', /nested too deeply/],
    ['', /must be a set of keys/],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
    expect(() => read(text)).toThrow(InputError);
  });

  it('refuses an oversized grid only if it is to be searched', () => {
    const six = [2, 3, 4, 5, 6, 7];
    const big = { name: 'big', model: { hyperparameters: { maxDepth: six, maxIter: six, maxBins: six } } };
    expect(() => checkedExperiment(big)).toThrow(/model\.hyperparameters makes a grid of 216 points/);
    const points = gridPoints(checkedExperiment(big, { 'train.gridSearch.enabled': false }));
    expect(points).toMatchObject([{ maxDepth: 2, maxIter: 2, maxBins: 2 }]);
  });

  it('takes overrides by dotted keys, where null restores the default', () => {
    const base = read('label: { rule: d2, thresholdMinutes: 60 }');
    const changed = checkedExperiment(base, { 'label.rule': null, 'transforms.pca.components': 3 });
    expect(changed.label).toMatchObject({ rule: 'any', thresholdMinutes: 60 });
    expect(changed.transforms.pca).toEqual({ components: 3 });
    expect(base.label.rule).toBe('d2');
  });

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])(
    'is read from a Windows file in %s',
    (encoding) => {
      const bytes = iconv.encode('description: Zürich\r\nseed: 7\r\n', encoding, { addBOM: true });
      const { definition } = readExperimentFile(writeScratchFile('my trial.yml', bytes));
      expect(definition).toMatchObject({ name: 'my-trial', description: 'Zürich', seed: 7 });
    },
  );
});

describe('the package', () => {
  it.each(fs.readdirSync(packagePath('assets/experiments')))('ships a valid %s', (file) => {
    expect(`${experimentFromText(packaged(`assets/experiments/${file}`)).name}.yaml`).toBe(file);
  });

  it('publishes the current schema (flightcast experiments schema)', () => {
    expect(JSON.parse(packaged('docs/experiment.schema.json'))).toEqual(EXPERIMENT_SCHEMA);
  });

  it('documents every key', () => {
    const keys = [...flatten(EXPERIMENT_SCHEMA).keys()]
      .filter((key) => /\.(enum|type)$/.test(key))
      .map((key) => key.split('.').at(-2))
      .filter((key) => key !== 'items');
    const manual = packaged('docs/experiments.md');
    expect(keys.filter((key) => !new RegExp(`[\`.]${key}[\`.]`).test(manual))).toEqual([]);
  });
});

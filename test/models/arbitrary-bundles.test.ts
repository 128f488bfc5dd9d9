import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { encodeBundle } from '#src/models/bundle.js';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { ModelsModule } from '#src/models/models.module.js';
import { openContext } from '#src/platform/context.js';
import { InputError } from '#src/platform/errors.js';
import { fuzzing, mutationsOf, resultOr } from '../support/mutations.ts';
import { trainedDatabase } from '../support/synthetic.ts';
import { trainedBundle } from './variants.ts';

let context, registry, good;

beforeAll(async () => {
  const databaseUrl = await trainedDatabase();
  context = await openContext([ModelsModule], { databaseUrl });
  registry = context.get(ModelRegistryService);
  good = await trainedBundle(databaseUrl);
});
afterAll(() => context.close());

/** A bundle that is let in must load, score and explain. */
async function isUsableOrRefused(bytes) {
  const version = await resultOr(InputError, () => registry.import('default', bytes, 'tester'));
  if (!version) return;
  await registry.using(version, async (model) => {
    const row = new Float32Array(model.features.columns.length).fill(1);
    expect(await model.rawScores(row)).toHaveLength(1);
    expect(model.explain(row).contributions).toHaveLength(row.length);
  });
}

/** Follows `steps` into the value as far as they lead, and replaces what is there. */
function replaced(value, [step, ...steps], replacement) {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (step === undefined || keys.length === 0) return replacement;
  const key = keys[step % keys.length];
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
    [key]: replaced(value[key], steps, replacement),
  });
}

it('refuses a damaged file, unless it still holds a model', async () => {
  await fc.assert(fc.asyncProperty(mutationsOf(encodeBundle(good)), isUsableOrRefused), fuzzing(20));
});

it('refuses a zip directory that claims billions of entries', async () => {
  const bytes = Buffer.alloc(200);
  bytes.writeUInt32LE(0x06064b50, 0);
  bytes.writeUInt32LE(0xffffffff, 32);
  bytes.writeUInt32LE(0x07064b50, 158);
  bytes.writeUInt32LE(0x06054b50, 178);
  bytes.fill(0xff, 186, 198);
  await expect(registry.import('default', bytes, 'tester')).rejects.toThrow(/not a usable model bundle/);
});

it('refuses a damaged graph under a right checksum, unless it still scores', async () => {
  const bundles = mutationsOf(good.onnx).map((onnx) => encodeBundle({ ...good, onnx }));
  await fc.assert(fc.asyncProperty(bundles, isUsableOrRefused), fuzzing(10));
});

it('refuses a wrong value under a right checksum, unless it does no harm', async () => {
  const { onnx, ...contents } = good;
  const steps = fc.noBias(fc.array(fc.nat(), { minLength: 1, maxLength: 6 }));
  const values = fc.constantFrom(undefined, null, -1, 0, 0.5, 1e9, 1e300, '', 'x', '\0', [], {}, true);
  const property = fc.asyncProperty(steps, values, (path, value) =>
    isUsableOrRefused(encodeBundle({ ...replaced(contents, path, value), onnx })),
  );
  await fc.assert(property, fuzzing(20));
});

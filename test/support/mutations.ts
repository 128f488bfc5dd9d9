import fc from 'fast-check';

/** `FUZZ_FACTOR=50 FUZZ_SEED=7` searches much further than the suite does. */
export const fuzzing = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Math.ceil(runs * Number(process.env.FUZZ_FACTOR ?? 1)),
  endOnFailure: true,
});

const TOKENS = [
  ...'",;\t|\n\r =/:.-+0 9<>&[]{}#*!\\\0',
  ...[
    '',
    '-1',
    '00',
    '24',
    '31',
    '99',
    '2400',
    '9999',
    '99999999999',
    '1e308',
    '1e999',
    '0.5',
    '1/0SM',
    'NaN',
  ],
  ...['null', '{}', '[]', '__proto__', 'constructor', '\\u0000', '\\ud800', '\uFEFF', 'é', '😀', '&#0;'],
  ...[
    '0000',
    '1969',
    '2099',
    'TAF',
    'METAR',
    'COR',
    'NIL',
    'FM',
    'TEMPO',
    'PROB99',
    'RMK',
    '&a ',
    '*a',
    '<<: ',
  ],
];

const piece = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom(...TOKENS).map((token) => Buffer.from(token).toString('latin1')) },
  {
    weight: 1,
    arbitrary: fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes).toString('latin1')),
  },
);

const edit = fc.noBias(
  fc.record({
    kind: fc.constantFrom('word', 'word', 'word', 'insert', 'overwrite', 'delete', 'double', 'flood', 'cut'),
    at: fc.nat(),
    length: fc.integer({ min: 1, max: 30 }),
    piece,
  }),
);

function edited(text, { kind, at: position, length, piece }) {
  const at = position % (text.length + 1);
  const [before, after] = [text.slice(0, at), text.slice(at)];
  return {
    word: () =>
      before.slice(0, -20) + before.slice(-20).replace(/\w*$/, '') + piece + after.replace(/^\w*/, ''),
    insert: () => before + piece + after,
    overwrite: () => before + piece + after.slice(piece.length),
    delete: () => before + after.slice(length),
    double: () => before + after.slice(0, length) + after,
    flood: () => before + piece.repeat(100 * length) + after,
    cut: () => before,
  }[kind]();
}

/** Bytes: one of the samples with a few edits, or now and then plain noise. */
export function mutationsOf(...samples) {
  const texts = samples.map((sample) => Buffer.from(sample).toString('latin1'));
  const mutated = fc
    .tuple(fc.noBias(fc.nat(texts.length - 1)), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) => Buffer.from(edits.reduce(edited, texts[sample]), 'latin1'));
  const noise = fc.uint8Array({ maxLength: 600, size: 'max' }).map((bytes) => Buffer.from(bytes));
  return fc.oneof({ weight: 9, arbitrary: mutated }, { weight: 1, arbitrary: noise });
}

export const textMutationsOf = (...samples) => mutationsOf(...samples).map(String);

/** The result, or undefined for an error of the given class that says something. Any other error is thrown on. */
export async function resultOr(Refusal, work) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal && error.message !== '') return undefined;
    throw error;
  }
}

import fc from 'fast-check';
import { EXPERIMENT_SCHEMA } from '#src/training/experiments/experiment.js';
import { FLIGHT } from '../support/prediction.ts';

/** For a longer search: `FUZZ_CASES=1000 FUZZ_SEED=2 npx vitest run test/robustness/any-input`. */
export function sample(arbitrary) {
  const [numRuns, seed] = [process.env.FUZZ_CASES ?? 25, process.env.FUZZ_SEED ?? 1].map(Number);
  const values = fc.sample(arbitrary, { numRuns, seed, unbiased: true });
  // A route with few parameters would get the same request over and over.
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
}

const RESERVED_KEYS = ['constructor', '__proto__', 'prototype', 'toString', 'valueOf', 'then', 'length'];
const ODD_NUMBERS = [0, -0, -1, 0.5, 32_768, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), 2 ** 53, 1e21, 1e308, 5e-324];
const ODD_TIMES = [
  ...[
    '0000-01-01',
    '0001-01-01',
    '1969-12-31',
    '2023-02-30',
    '2023-06-18',
    '9999-12-31',
    '+275760-09-13',
  ].flatMap((day) => [day, `${day}T00:00Z`, `${day}T23:59`, `${day}T24:00-23:59`]),
  ...['2023-03-12T02:30', '2023-11-05T01:30', '2023-06', '0000-00', '2023-W25', '2023'],
];
const ODD_TEXTS = [
  ...['', ' ', '\0', 'a\0b', '\ud800', '\r\n', '%', '\\', "'", '"', '*', '../..', '$1', '(', '😀', 'ß', 'İ'],
  ...['null', 'NaN', 'Infinity', '1,1', '1,2', '{"constructor":1}', 'x'.repeat(90), 'x'.repeat(3000)],
  ...['default@0', 'default@1', 'default@99999999999', '@', '0 0 30 2 *', '* * * * * *', '*/0 * * * *'],
  ...['ffffffff-ffff-7fff-bfff-ffffffffffff', '00000000-0000-7000-8000-000000000000'],
  ...RESERVED_KEYS,
  ...ODD_NUMBERS.map(String),
];

/** Values that name something in the test database, so that a request gets past validation and look-ups. */
const FITTING = {
  ...FLIGHT,
  id: 1,
  ids: '1,2',
  version: 1,
  name: 'default',
  model: 'default',
  experiment: 'default',
  airport: 'EWR',
  station: 'KEWR',
  from: '2023-06-17',
  to: '2023-06-18',
  reportsUntil: '2023-06-18',
  scheduledArrival: '2023-06-18T18:20',
  actualDeparture: '2023-06-18T17:40',
  actualArrival: '2023-06-18T18:40',
  tailNumber: 'N14228',
  cron: '0 3 * * *',
};

const mostly = (usual, other, odds) => fc.oneof({ arbitrary: usual, weight: odds }, other);

const oddNumber = fc.oneof(fc.constantFrom(...ODD_NUMBERS), fc.integer(), fc.double({ noNaN: true }));
const oddText = fc.oneof(
  fc.constantFrom(...ODD_TEXTS),
  fc.constantFrom(...ODD_TIMES),
  fc.string({ unit: 'binary' }),
  fc.string(),
);
const anyKey = fc.oneof(fc.constantFrom(...RESERVED_KEYS, ...Object.keys(FITTING)), oddText);

export const anyJson = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constantFrom(null, true, false), oddNumber, oddText),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(anyKey, tie('value'), { maxKeys: 3 }),
  ),
})).value;

/** Values that mostly fit a JSON Schema. A few have the right type and an odd value, and fewer are anything. */
export function nearlyValid(schema, schemas, name = '') {
  const { $ref, allOf, oneOf, anyOf, ...own } = schema;
  const inner = (part, key = name) => nearlyValid(part, schemas, key);
  if ($ref) return inner(schemas[$ref.split('/').at(-1)]);
  if (allOf) return inner(allOf[0]);
  if (oneOf ?? anyOf) return fc.oneof(...(oneOf ?? anyOf).map((choice) => inner(choice)));
  return mostly(typed(own, inner, name), anyJson, 15);
}

function typed(schema, inner, name) {
  const { type, properties, required = [], minimum = 0, maximum = 100 } = schema;
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (properties) {
    const fields = Object.entries(properties).map(([key, field]) => {
      const value = inner(field, key);
      return [key, required.includes(key) ? value : mostly(fc.constant(undefined), value, 3)];
    });
    return fc.record(Object.fromEntries(fields), { noNullPrototype: true });
  }
  const known = [schema.example, schema.default, FITTING[name]].filter((value) => value != null);
  const knownOr = (other) => (known.length > 0 ? mostly(fc.constantFrom(...known), other, 4) : other);
  if (type === 'boolean') return fc.boolean();
  if (type === 'array')
    return fc.oneof(
      knownOr(fc.constant([])),
      fc.array(inner(schema.items ?? {}), { minLength: 1, maxLength: 2 }),
    );
  if (type === 'integer' || type === 'number') {
    const within = fc.integer({
      min: Math.ceil(minimum),
      max: Math.max(Math.ceil(minimum), Math.floor(maximum)),
    });
    return knownOr(fc.oneof(within, fc.constantFrom(minimum, maximum), oddNumber));
  }
  // The objects that the document leaves open are experiments and their overrides.
  if (type === 'object' && (name === '' || name === 'experiment'))
    return inner({ ...EXPERIMENT_SCHEMA, required: ['name'] });
  if (type === 'object') return knownOr(fc.dictionary(fc.oneof(anyKey, dottedKey), anyJson, { maxKeys: 2 }));
  return knownOr(oddText);
}

const pathsOf = ({ properties = {} }) =>
  Object.entries(properties).flatMap(([key, schema]) => [
    key,
    ...pathsOf(schema).map((path) => `${key}.${path}`),
  ]);
const dottedKey = fc
  .tuple(fc.constantFrom(...pathsOf(EXPERIMENT_SCHEMA)), fc.constantFrom('', '', '.', '.0', '.constructor'))
  .map((parts) => parts.join(''));

/** Messages of a protobuf type, given the descriptors of all types by their short names. */
export function anyMessage({ field: fields }, types) {
  const entries = fields.map(({ name, type, typeName, label }) => {
    const key = name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
    const odd = { TYPE_STRING: oddText, TYPE_BOOL: fc.boolean() }[type] ?? oddNumber;
    const plain =
      key in FITTING ? mostly(fc.constant(FITTING[key]), odd, 5) : mostly(fc.constant(undefined), odd, 2);
    const one =
      type === 'TYPE_MESSAGE' ? anyMessage(types[typeName.split('.').at(-1)] ?? { field: [] }, types) : plain;
    return [
      key,
      label === 'LABEL_REPEATED'
        ? fc.array(
            one.filter((item) => item !== undefined),
            { maxLength: 3 },
          )
        : one,
    ];
  });
  return fc.record(Object.fromEntries(entries));
}

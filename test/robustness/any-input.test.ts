import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { grpcClient, messageTypes, ourServices, status } from '../support/grpc.ts';
import { operationsOf, readDocument } from '../support/openapi.ts';
import { startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';
import { anyJson, anyMessage, nearlyValid, sample } from './arbitraries.ts';

const KEY = 'a-key-that-is-long-enough-for-the-service';
const document = readDocument('docs/openapi.json');
const { schemas } = document.components;
// Removing things goes last, so that the other routes have something to work on.
const routes = operationsOf(document)
  .map(({ name, ...operation }) => ({
    ...operation,
    method: name.split(' ')[0].toUpperCase(),
    path: name.split(' ')[1],
  }))
  .sort((a, b) => Number(a.method === 'DELETE') - Number(b.method === 'DELETE'));
const rpcs = Object.entries(ourServices).flatMap(([service, methods]) =>
  Object.entries(methods).map(([name, method]) => ({ service, name, method })),
);

let server;
beforeAll(async () => {
  // With no worker, the runs that are started only wait.
  const env = { DATABASE_URL: await trainedDatabase(), FLIGHTCAST_ROLE: 'api', FLIGHTCAST_ADMIN_KEY: KEY };
  server = await startServer(env);
});
afterAll(() => server.stop());
// This also finds failures that an answer hides: in one flight of a batch, or in work done afterwards.
afterEach(() => {
  const errors = server.output.stderr.split('\n').filter((line) => line.includes('"level":"error"'));
  server.output.stderr = '';
  expect(errors.slice(0, 3)).toEqual([]);
  expect(server.child.exitCode).toBeNull();
});

const encoded = (value) =>
  encodeURIComponent((typeof value === 'object' ? JSON.stringify(value) : String(value)).toWellFormed());

function anyRequest({ method, path, parameters = [], requestBody }) {
  const valuesIn = (place) => {
    const chosen = parameters.filter((parameter) => parameter.in === place);
    const fields = chosen.map(({ name, schema, required }) => {
      const value = nearlyValid(schema, schemas, name);
      return [name, required ? value : fc.option(value, { nil: undefined, freq: 2 })];
    });
    return fc.record(Object.fromEntries(fields));
  };
  const bodies = Object.entries(requestBody?.content ?? {}).map(([type, { schema = {} }]) => ({
    arbitrary: fc.record({ type: fc.constant(type), value: nearlyValid(schema, schemas) }),
    weight: 6,
  }));
  const anyBody = fc.record({
    type: fc.constantFrom('application/json', 'application/yaml', 'text/plain'),
    value: anyJson,
  });
  const body =
    method === 'GET' ? fc.constant(undefined) : fc.oneof(...bodies, anyBody, fc.constant(undefined));
  const given = (values) => Object.entries(values).filter(([, value]) => value !== undefined);
  return fc
    .tuple(valuesIn('path'), valuesIn('query'), valuesIn('header'), body)
    .map(([inPath, inQuery, inHeaders, sent]) => {
      const pairs = given(inQuery).flatMap(([name, value]) =>
        [value].flat().map((one) => `${name}=${encoded(one)}`),
      );
      const headers = Object.fromEntries(given(inHeaders).map(([name, value]) => [name, encoded(value)]));
      return {
        url: `${path.replace(/{(\w+)}/g, (_, name) => encoded(inPath[name]))}?${pairs.join('&')}`,
        body:
          sent &&
          (sent.type === 'text/plain' && typeof sent.value === 'string'
            ? sent.value
            : JSON.stringify(sent.value)),
        headers: { ...headers, ...(sent && { 'content-type': sent.type }) },
      };
    });
}

describe('arbitrary input never makes the service fail', () => {
  const accepted = new Set();

  test.each(routes)('$method $path', async (route) => {
    const failures = [];
    for (const { url, body, headers } of sample(anyRequest(route))) {
      const answer = await server.request(route.method, url, body, headers);
      if (answer.status < 300) accepted.add(route);
      // A busy machine may make the service shed load.
      if (answer.status >= 500 && !/overload/i.test(answer.body.detail))
        failures.push({ url, body, answer: answer.body });
    }
    expect(failures.slice(0, 3)).toEqual([]);
  });

  test('and much of it gets past validation', () => {
    expect(accepted.size).toBeGreaterThan(0.7 * routes.length);
  });

  test.each(rpcs)('$name', async ({ service, name, method }) => {
    const raw = { [name]: { ...method, requestSerialize: (bytes) => Buffer.from(bytes) } };
    const client = grpcClient(server.grpcAddress, raw, { key: KEY });
    const message = anyMessage(method.requestType.type, messageTypes).map(method.requestSerialize);
    const damaged = fc.tuple(message, fc.nat(), fc.nat(255)).map(([bytes, at, byte]) => {
      return Buffer.from(bytes).map((old, index) => (index === at % bytes.length ? byte : old));
    });
    const failures = [];
    for (const bytes of sample(fc.oneof({ arbitrary: message, weight: 4 }, damaged, fc.uint8Array()))) {
      const call = method.requestStream ? client.stream(name, [bytes]) : client.call(name, bytes);
      const { code, details } = await call.then(
        () => ({}),
        (error) => error,
      );
      if ([status.INTERNAL, status.UNKNOWN, status.UNAVAILABLE].includes(code) && !/overload/i.test(details))
        failures.push({ service, bytes: Buffer.from(bytes).toString('hex'), details });
    }
    client.close();
    expect(failures.slice(0, 3)).toEqual([]);
  });
});

test('a change is audited even if its request holds text that Postgres cannot store', async () => {
  expect((await server.post('/v1/runs?note%00=a%00', {})).status).toBeLessThan(300);
  const [entry] = (await server.get('/v1/audit?limit=1')).body.items;
  expect(entry.details.query).toEqual({ 'note\uFFFD': 'a\uFFFD' });
});

const withKeys = (count) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`k${at}`, 0]));

describe('input of a harmful shape is refused', () => {
  const WIDE = JSON.stringify(withKeys(90_000));
  const BODIES = [
    [WIDE, /90000 keys, and the limit is/],
    [`{"weather":${WIDE}}`, /weather has 90000 keys/],
    ['{"meta":{"constructor":"x"}}', /meta\.constructor is not a known key/],
    ['{"meta":[{"toString":1}]}', /meta\[0\]\.toString is not a known key/],
    [`${'{"a":'.repeat(200_000)}1${'}'.repeat(200_000)}`, /nested too deeply/],
    [`{"meta":[${'0,'.repeat(300_000)}0]}`, /limit of \d+ values/],
    [`{"${'k'.repeat(100_000)}":1}`, /key longer than the limit of 200/],
  ];
  // Uploads are files, with limits of their own.
  const writes = routes.filter(({ method, path }) => method !== 'GET' && path !== '/v1/imports');

  test.each(writes)('$method $path', async ({ method, path }) => {
    for (const [body, detail] of BODIES) {
      const answer = await server.request(method, path.replace(/{\w+}/g, '1'), body, {
        'content-type': 'application/json',
      });
      expect(answer.body).toMatchObject({ status: 400, detail: expect.stringMatching(detail) });
    }
  });

  test('in one flight of a batch, for that flight alone', async () => {
    const { body } = await server.post('/v1/predictions/batch', {
      flights: [withKeys(90_000), { weather: { constructor: 1 } }],
    });
    expect(body.results.map(({ error }) => [error.status, error.field])).toEqual([
      [400, 'body'],
      [400, 'weather.constructor'],
    ]);
  });

  test.each([
    ['constructor=x', /constructor is not a known key/],
    [Object.keys(withKeys(2000)).join('&'), /2000 keys/],
  ])('in query string %#', async (query, detail) => {
    expect((await server.get(`/v1/flights?${query}`)).body).toMatchObject({
      status: 400,
      detail: expect.stringMatching(detail),
    });
  });

  test.each(['application/yaml', 'text/plain'])('in an experiment sent as %s', async (type) => {
    for (const [text, detail] of [
      [WIDE, /limit of 20000 YAML tokens/],
      ['['.repeat(200_000), /nested too deeply/],
      ['name: a\nmodel: { hyperparameters: { constructor: x } }', /constructor is not a known key/],
    ]) {
      const { body } = await server.post('/v1/experiments', text, { 'content-type': type });
      expect(body).toMatchObject({ status: 400, detail: expect.stringMatching(detail) });
    }
  });

  test('in a JSON string that holds an experiment', async () => {
    const { body } = await server.post('/v1/experiments', JSON.stringify(WIDE), {
      'content-type': 'application/json',
    });
    expect(body).toMatchObject({ status: 400, detail: expect.stringMatching(/YAML tokens/) });
  });
});

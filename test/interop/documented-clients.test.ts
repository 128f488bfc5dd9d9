import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import typescript from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { EXAMPLE_REQUESTS } from '#src/predictions/request/examples.js';
import { scratchFolder } from '../support/files.ts';
import { predict } from '../support/prediction.ts';
import { startServer } from '../support/program.ts';
import { python } from '../support/python.ts';
import { trainedDatabase } from '../support/synthetic.ts';

let server;
beforeAll(async () => {
  server = await startServer({ DATABASE_URL: await trainedDatabase() });
  await server.post('/v1/flights', { flights: [{ ...EXAMPLE_REQUESTS.described, asOf: undefined }] });
});
afterAll(() => server.stop());

/** The first code block of a page that holds `word`, pointed at our server. */
function example(page, word) {
  const blocks = [...fs.readFileSync(packagePath(page), 'utf8').matchAll(/```\w+\n(.*?)```/gs)];
  const [, code] = blocks.find(([, text]) => text.includes(word));
  return code.replace('http://127.0.0.1:3000', server.url).replace('127.0.0.1:50051', server.grpcAddress);
}

const outputOf = async (command, parameters, options = {}) =>
  (await promisify(execFile)(command, parameters, options)).stdout;

async function probabilityTo(destination) {
  return (
    await predict(server, {
      carrier: 'UA',
      origin: 'EWR',
      destination,
      scheduledDeparture: '2013-12-05T17:20',
    })
  ).probability;
}

test.each([
  ['README.md', 'curl'],
  ['docs/api.md', '"date"'],
  ['docs/api.md', '"weather"'],
])('the example of %s with %s gets a prediction', async (page, word) => {
  const answer = JSON.parse(await outputOf('sh', ['-c', example(page, word)]));
  expect(answer).toMatchObject({ probability: expect.any(Number), asOf: '2013-12-05T20:00:00Z' });
});

test('the TypeScript example prints the probabilities of its batch', async () => {
  const code = typescript.transpile(example('docs/api.md', 'await fetch'), {
    target: 'es2022',
    module: 'esnext',
  });
  const output = await outputOf(process.execPath, ['--input-type=module', '--eval', code], {
    env: { NO_COLOR: '1' },
  });
  expect(output.trim().split('\n').map(Number)).toEqual([
    await probabilityTo('IAH'),
    await probabilityTo('ORD'),
  ]);
});

test('a Python grpcio client built from proto/ gets the probability that REST gives', async () => {
  const cwd = scratchFolder();
  fs.cpSync(packagePath('proto'), path.join(cwd, 'proto'), { recursive: true });
  const [, ...generate] = example('docs/api.md', 'grpc_tools').trim().split(' ');
  await outputOf(await python(), generate, { cwd });
  const output = await outputOf(await python(), ['-c', example('docs/api.md', 'import grpc')], {
    cwd,
    env: { no_proxy: '127.0.0.1' },
  });
  expect(Number(output)).toBe((await predict(server, EXAMPLE_REQUESTS.byNumber)).probability);
});

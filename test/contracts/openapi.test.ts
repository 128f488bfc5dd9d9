import { expect, test } from 'vitest';
import { writeScratchFile } from '../support/files.ts';
import { operationsOf, readDocument } from '../support/openapi.ts';
import { flightcastJson } from '../support/program.ts';

const committed = readDocument('docs/openapi.json');

test('docs/openapi.json is current (`npm run generate:openapi`), and needs no database', async () => {
  const FLIGHTCAST_HOME = writeScratchFile('not-a-folder', '');
  expect(committed).toEqual(await flightcastJson(['openapi'], { FLIGHTCAST_HOME }));
});

test('every operation has a summary, an id of its own, and declares its path parameters', () => {
  const operations = operationsOf(committed);
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  for (const { name, summary, parameters } of operations) {
    expect(summary, name).toBeTruthy();
    const declared = parameters.filter((each) => each.in === 'path').map((each) => `{${each.name}}`);
    expect(declared.sort(), name).toEqual((name.match(/\{\w+\}/g) ?? []).sort());
  }
});

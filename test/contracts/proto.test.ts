import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { scratchFolder } from '../support/files.ts';
import { RELEASES } from '../support/releases.ts';

const RELEASED = RELEASES[0].pathOf('proto');
const GENERATED = 'src/platform/grpc/generated';
const PROTO = packagePath('proto');

/** What buf objects to: empty when it passes. */
function buf(...parameters) {
  const PATH = [packagePath('node_modules/.bin'), process.env.PATH].join(path.delimiter);
  const program = packagePath('node_modules/@bufbuild/buf/bin/buf');
  const options = { encoding: 'utf8', env: { ...process.env, PATH } };
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...parameters], options);
  return status === 0 ? '' : `${status}: ${stdout}${stderr}`;
}

function editedCopy(folder, from, to) {
  const copy = scratchFolder();
  fs.cpSync(folder, copy, { recursive: true });
  const file = path.join(copy, 'flightcast/v1/prediction.proto');
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(from, to));
  return copy;
}

function filesUnder(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]));
}

function generatedFrom(folder) {
  const output = scratchFolder();
  expect(buf('generate', folder, '--template', path.join(PROTO, 'buf.gen.yaml'), '--output', output)).toBe(
    '',
  );
  return filesUnder(path.join(output, GENERATED));
}

test('proto/ passes `buf lint`', () => {
  expect(buf('lint', PROTO)).toBe('');
  expect(buf('lint', editedCopy(PROTO, /string carrier =/, 'string Carrier ='))).toContain(
    'lower_snake_case',
  );
});

test('the generated code is current (`npm run generate:proto`)', () => {
  const committed = filesUnder(packagePath(GENERATED));
  expect(committed).toEqual(generatedFrom(PROTO));
  expect(committed).not.toEqual(generatedFrom(editedCopy(PROTO, /string carrier =/, 'string airline =')));
});

test.each(RELEASES)('nothing breaks callers of the gRPC API of $version', ({ pathOf }) => {
  expect(buf('breaking', PROTO, '--against', pathOf('proto'))).toBe('');
});

test.each([
  ['a field changes its number', /string carrier = \d+/, 'string carrier = 999', 'was deleted'],
  ['a field changes its type', /string carrier =/, 'int32 carrier =', 'changed type'],
  ['a method is renamed', /rpc PredictBatch\b/, 'rpc PredictMany', 'PredictBatch'],
])('the check fails when %s', (_, from, to, complaint) => {
  expect(buf('breaking', editedCopy(RELEASED, from, to), '--against', RELEASED)).toContain(complaint);
});

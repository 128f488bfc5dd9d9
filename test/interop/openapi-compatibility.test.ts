import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { writeScratchFile } from '../support/files.ts';
import { operationsOf, readDocument } from '../support/openapi.ts';
import { RELEASES } from '../support/releases.ts';

const OASDIFF_VERSION = 'v1.39.0';
const GOBIN = packagePath(`.cache/oasdiff-${OASDIFF_VERSION}`);
const released = RELEASES[0].json('openapi.json');

beforeAll(async () => {
  if (fs.existsSync(GOBIN)) return;
  const env = { ...process.env, GOBIN, CGO_ENABLED: '0' };
  await promisify(execFile)('go', ['install', `github.com/oasdiff/oasdiff@${OASDIFF_VERSION}`], { env });
}, 900_000);

/** oasdiff's errors and warnings, and changes of scope, which it does not know. */
function breakingChanges(before, after) {
  const files = [before, after].map((document) => writeScratchFile('openapi.json', JSON.stringify(document)));
  const report = execFileSync(path.join(GOBIN, 'oasdiff'), ['breaking', ...files, '--format', 'json']);
  const scopes = new Map(operationsOf(before).map((operation) => [operation.name, operation['x-scope']]));
  const rescoped = operationsOf(after).filter(
    (each) => scopes.has(each.name) && scopes.get(each.name) !== each['x-scope'],
  );
  return [
    ...JSON.parse(report).map(({ operation, path, text }) => `${operation} ${path}: ${text}`),
    ...rescoped.map(({ name }) => `${name}: needs another scope`),
  ];
}

test.each(RELEASES)('nothing breaks callers of the REST API of $version', ({ json }) => {
  expect(breakingChanges(json('openapi.json'), readDocument('docs/openapi.json'))).toEqual([]);
});

function changesAfter(edit) {
  const edited = structuredClone(released);
  edit({ paths: edited.paths, ...edited.components.schemas });
  return breakingChanges(released, edited);
}

test.each(
  Object.entries({
    'a route is removed': ({ paths }) => delete paths['/v1/alerts'],
    'a method is removed': ({ paths }) => delete paths['/v1/keys'].post,
    'a route needs another scope': ({ paths }) => (paths['/v1/alerts'].get['x-scope'] = 'admin'),
    'a parameter becomes required': ({ paths }) => (paths['/v1/alerts'].get.parameters[0].required = true),
    'a parameter is removed': ({ paths }) => paths['/v1/alerts'].get.parameters.pop(),
    'an input becomes required': ({ NewKey }) => NewKey.required.push('requestsPerSecond'),
    'an input is removed': ({ NewKey }) => delete NewKey.properties.requestsPerSecond,
    'an input takes fewer values': ({ NewKey }) => NewKey.properties.scopes.items.enum.pop(),
    "an input's limit tightens": ({ NewKey }) => (NewKey.properties.requestsPerSecond.maximum = 10),
    'an output is removed': ({ Alert }) => delete Alert.properties.message,
    'an output becomes optional': ({ Alert }) => Alert.required.pop(),
    'an output may be null': ({ Alert }) => (Alert.properties.message.nullable = true),
    'an output changes type': ({ Alert }) => (Alert.properties.id.type = 'string'),
    'a success status changes': ({ paths }) => delete paths['/v1/keys'].post.responses[201],
  }),
)('the check fails when %s', (_, edit) => {
  expect(changesAfter(edit)).not.toEqual([]);
});

test('the check lets additions through', () => {
  const additions = ({ paths, NewKey, Alert }) => {
    paths['/v1/new'] = paths['/v1/alerts'];
    NewKey.properties.note = { type: 'string' };
    Alert.properties.note = { type: 'string' };
    Alert.required.push('note');
  };
  expect(changesAfter(additions)).toEqual([]);
});

import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

/** Imports of types count too: they cost nothing at run time, but leave no order in which to read the files. */
function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => path.join(path.dirname(file), fileName.replace(/(\.js)?$/, '.ts')));
}

test('src has no import cycle', () => {
  const cycles = [];
  const seen = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    if (seen.has(file)) return;
    seen.add(file);
    for (const imported of importsOf(file)) visit(imported, [...trail, file]);
  };
  for (const name of readdirSync('src', { recursive: true }))
    if (name.endsWith('.ts')) visit(path.join('src', name), []);
  expect(seen.size).toBeGreaterThan(0);
  expect(cycles).toEqual([]);
});

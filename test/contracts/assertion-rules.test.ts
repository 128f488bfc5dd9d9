import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import { assertionRules } from '../support/assertion-rules.js';

const complaintsAbout = (code) =>
  new Linter()
    .verify(code, { rules: { 'no-restricted-syntax': ['error', ...assertionRules] } })
    .map(({ message }) => message);

test.each([
  ['expect(a).toMatchObject({ reason: /^Worse/ })', 'bare RegExp'],
  ['expect(a).toMatchObject([{ notes: [new RegExp(b)] }])', 'bare RegExp'],
  ['expect(a).not.toEqual([/b/])', 'bare RegExp'],
  ['expect(a === b)', 'without a matcher'],
  ['await expect.poll(a)', 'without a matcher'],
  ['expect.poll(a).toBe(1)', 'Await'],
  ['expect.poll(a).not.toBe(1)', 'Await'],
  ['expect(a).rejects.toThrow("b")', 'Await'],
  ['expect(a).resolves.not.toBe(1)', 'Await'],
  ['fc.assert(fc.asyncProperty(a, b))', 'Await'],
  ['a.forEach(async (b) => expect(await b).toBe(1))', 'Nothing waits'],
  ['expect(a.every(b)).toBe(true)', 'empty list'],
  ['await expect(a).rejects.toThrow()', 'which error'],
  ['expect(a).toMatchObject({})', 'empty pattern'],
  ['expect(a).toEqual(expect.arrayContaining([]))', 'empty pattern'],
  ['expect(a).toContain("")', 'empty pattern'],
  ['test.only("a", b)', 'leaves tests out'],
])('lint refuses %s', (code, complaint) => {
  expect(complaintsAbout(code)).toEqual([expect.stringContaining(complaint)]);
});

test.each([
  'expect(find({ name: /a/ })).toMatchObject({ reason: expect.stringMatching(/^Worse/) })',
  'await expect.poll(a).not.toBe(1)',
  'const later = () => expect(a).rejects.toThrow("b")',
  'expect(a).not.toThrow()',
  'expect(a).toEqual({})',
])('lint allows %s', (code) => {
  expect(complaintsAbout(code)).toEqual([]);
});

// Entries for ESLint's `no-restricted-syntax`: assertions that pass whatever the code under test does.

const call = (...methods) => `CallExpression[callee.property.name=/^(${methods.join('|')})$/]`;
const anyOf = (...selectors) => `:matches(${selectors.join(', ')})`;

const EXPECT = anyOf(
  'CallExpression[callee.name="expect"]',
  `${call('poll', 'soft')}[callee.object.name="expect"]`,
);
const COMPARISON = call('toMatchObject', 'toEqual', 'toStrictEqual', 'toContainEqual', 'objectContaining');
const REGEXP = anyOf('Literal[regex]', 'NewExpression[callee.name="RegExp"]');
// The second path steps over a `.not`.
const ASYNC_ASSERTION = anyOf(
  ...['callee.object', 'callee.object.object'].flatMap((path) => [
    `CallExpression[${path}.property.name=/^(resolves|rejects)$/]`,
    `CallExpression[${path}.callee.property.name="poll"]`,
  ]),
  `${call('assert')}[arguments.0.callee.property.name="asyncProperty"]`,
);

export const assertionRules = [
  {
    selector: anyOf(
      `${COMPARISON} > *.arguments :matches(Property, ArrayExpression) > ${REGEXP}`,
      `${COMPARISON} > ArrayExpression.arguments > ${REGEXP}`,
    ),
    message: 'A bare RegExp is not matched against the text. Wrap it in expect.stringMatching().',
  },
  {
    selector: `:matches(ExpressionStatement, AwaitExpression) > ${EXPECT}`,
    message: 'This asserts nothing without a matcher.',
  },
  {
    selector: `ExpressionStatement > ${ASYNC_ASSERTION}`,
    message: 'Await this, or the test ends before it can fail.',
  },
  {
    selector: `${call('forEach')} > :function[async=true]`,
    message: 'Nothing waits for this callback. Use for...of.',
  },
  {
    selector: `${EXPECT} > ${call('every')}.arguments:first-child`,
    message: 'every() is true of an empty list. Compare the values, as in expect(new Set(list.map(…))).',
  },
  {
    selector: `${call('toThrow', 'toThrowError')}[arguments.length=0][callee.object.property.name!="not"]`,
    message: 'Say which error is expected, or a slip in the test itself passes too.',
  },
  {
    selector: anyOf(
      `${call('toMatchObject', 'objectContaining')} > ObjectExpression[properties.length=0]`,
      `${call('arrayContaining')} > ArrayExpression[elements.length=0]`,
      `${call('toContain', 'toMatch', 'stringContaining')} > Literal[value=""]`,
    ),
    message: 'Everything matches an empty pattern.',
  },
  {
    selector: 'MemberExpression[object.name=/^(describe|it|test)$/][property.name=/^(only|skip|todo)$/]',
    message: 'This leaves tests out of every run.',
  },
];

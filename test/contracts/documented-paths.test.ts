import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

/** A path from the root, or after a link's `../` or the build's `dist/`. It ends before a placeholder in capitals. */
const SOURCE_PATH =
  /(?<![\w./-])(?:\.\.\/|(dist\/)(?=src))?((?:src|test|bench|scripts|migrations|console|proto|assets|helm)\/(?:(?![A-Z]{2})[\w/-]|\.(?=\w))*)/g;

test('every source path that the manual names exists', () => {
  const named = PAGES.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(SOURCE_PATH)].map(([, built, path]) => ({
      page,
      path: built ? path.replace(/\.js$/, '.ts') : path,
    })),
  );
  expect(named).toContainEqual({ page: 'docs/architecture.md', path: 'src/platform/clock.ts' });
  expect(named.filter(({ path }) => !existsSync(path))).toEqual([]);
});

// Compiles the service from src/ and migrations/ into dist/, as `nest build` does, but only the files that changed.
// That takes a fraction of a second, so tests can do it before every run.
import fs from 'node:fs';
import path from 'node:path';
import { transformFile } from '@swc/core';

const FOLDERS = ['src', 'migrations'];

/** @param {string} folder */
function filesIn(folder) {
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => path.join(folder, name));
}

/** @param {string} file */
const changedAt = (file) => fs.statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0;

/** @param {string} source @param {string} output */
async function compileFile(source, output) {
  const { code, map = '' } = await transformFile(source, {
    sourceMaps: true,
    sourceFileName: path.relative(path.dirname(output), source).replaceAll(path.sep, '/'),
  });
  fs.mkdirSync(path.dirname(output), { recursive: true });
  fs.writeFileSync(`${output}.map`, map);
  fs.writeFileSync(output, `${code}\n//# sourceMappingURL=${path.basename(output)}.map\n`);
}

export async function compile() {
  const sources = FOLDERS.flatMap(filesIn).filter(
    (file) => file.endsWith('.ts') && !file.split(path.sep).includes('assembly'),
  );
  const sourceOf = new Map(sources.map((file) => [path.join('dist', file.replace(/\.ts$/, '.js')), file]));

  // Entities, migrations and commands are found by their file names, so a leftover would still be loaded.
  for (const file of FOLDERS.flatMap((folder) => filesIn(path.join('dist', folder)))) {
    if (/\.js(\.map)?$/.test(file) && !sourceOf.has(file.replace(/\.map$/, ''))) fs.rmSync(file);
  }
  const optionsChangedAt = Math.max(changedAt('.swcrc'), changedAt('package-lock.json'));
  const outdated = [...sourceOf].filter(
    ([output, source]) => changedAt(output) <= Math.max(changedAt(source), optionsChangedAt),
  );
  await Promise.all(outdated.map(([output, source]) => compileFile(source, output)));
  fs.chmodSync('dist/src/cli/main.js', 0o755);
}

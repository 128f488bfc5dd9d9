// What a program offers besides its routes and RPCs. Each function maps names to what holds for them, in the keywords
// of JSON Schema. The recorder asks a release, and the tests ask the current code.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse as parseCsv } from 'csv-parse/sync';
import { parse as parseYaml } from 'yaml';
import { lastDayFile } from './history.js';

const KEYWORDS =
  'type enum default pattern minimum exclusiveMinimum minLength minItems maximum maxLength maxItems'.split(
    ' ',
  );

const onlyNames = (names) => Object.fromEntries(names.map((name) => [name, {}]));

export async function commands(program) {
  const NODE_OPTIONS = `--import=${new URL('print-commands.js', import.meta.url)}`;
  return JSON.parse(await program.with({ NODE_OPTIONS }).run());
}

/** The environment variables that the source reads. */
export async function settings(program) {
  if (fs.existsSync(path.join(program.checkout, 'src/settings.ts'))) {
    const { SETTING_NAMES } = await import(
      pathToFileURL(path.join(program.checkout, 'dist/src/settings.js')).href
    );
    return onlyNames(SETTING_NAMES.toSorted());
  }
  // Release 0.1.0 has no list of them.
  const files = fs.readdirSync(path.join(program.checkout, 'src'), { recursive: true });
  const sources = files
    .filter((file) => file.endsWith('.ts'))
    .map((file) => program.readSource(`src/${file}`));
  const reads = sources.join('\n').matchAll(/(?:Setting\(\s*|_SETTING = )'([A-Z][A-Z0-9_]+)'/g);
  return onlyNames([...reads].map(([, name]) => name).sort());
}

export async function experimentKeys(program) {
  return keysOf(JSON.parse(await program.run('experiments', 'schema')));
}

export function helmValues(program) {
  const keys = keysOf(JSON.parse(program.readSource('helm/values.schema.json')));
  const addDefaults = (values, prefix) => {
    for (const [key, value] of Object.entries(values)) {
      const name = prefix + key;
      if (value?.constructor === Object) addDefaults(value, `${name}.`);
      else keys[name] = { ...keys[name], default: value };
    }
  };
  addDefaults(parseYaml(program.readSource('helm/values.yaml')), '');
  return keys;
}

/** Needs the database of `fillDatabase`, and the id of a run of `trees` that this same program has made. */
export async function exportedColumns(program, run) {
  const file = program.writeFile('columns.csv', lastDayFile());
  const tables = {
    'export flights': await program.run('export', 'flights'),
    'export observations': await program.run('export', 'observations'),
    'export rejected': await program.run('export', 'rejected', '1'),
    'export features': await program.run('export', 'features', 'trees'),
    predict: await program.run('predict', file, '--model', 'trees'),
  };
  const report = JSON.parse(await program.run('report', String(run), '--json'));
  for (const name of report.files.filter((each) => each.endsWith('.csv'))) {
    tables[`report ${name}`] = fs.readFileSync(path.join(report.folder, name), 'utf8');
  }
  const columnsOf = ([table, csv]) => parseCsv(csv, { to: 1 })[0].map((column) => `${table}: ${column}`);
  return onlyNames(Object.entries(tables).flatMap(columnsOf));
}

/** A JSON Schema by dotted keys. The items of a list are `key[]`, and each alternative is `key (type)`. */
function keysOf(root) {
  const keys = {};
  const visit = (schema, name) => {
    const stated = KEYWORDS.filter((keyword) => keyword in schema).map((keyword) => [
      keyword,
      schema[keyword],
    ]);
    if (name) keys[name] = { ...keys[name], ...Object.fromEntries(stated) };
    if (schema.$ref) visit(root.definitions[schema.$ref.split('/').at(-1)], name);
    for (const part of schema.allOf ?? []) visit(part, name);
    for (const alternative of schema.anyOf ?? []) visit(alternative, `${name} (${alternative.type})`);
    if (schema.items) visit(schema.items, `${name}[]`);
    for (const [key, child] of Object.entries(schema.properties ?? {}))
      visit(child, name ? `${name}.${key}` : key);
  };
  visit(root, '');
  return keys;
}

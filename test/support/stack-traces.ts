import fs from 'node:fs';
import { SourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';

// Vitest maps only the outermost error back to src/. This also maps causes, such as a property test's failure.
const COMPILED_POSITION = /(file:\/\/\S+\/dist\/(?:src|migrations)\/\S+\.js):(\d+):(\d+)/g;

function sourcePosition(position, url, line, column) {
  const mapFile = new URL(`${url}.map`);
  if (!fs.existsSync(mapFile)) return position;
  const entry = new SourceMap(JSON.parse(fs.readFileSync(mapFile, 'utf8'))).findEntry(line - 1, column - 1);
  if (!entry.originalSource) return position;
  const source = fileURLToPath(new URL(entry.originalSource, url));
  return `${source}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
}

const prepare = Error.prepareStackTrace;
Error.prepareStackTrace = (error, frames) =>
  prepare(error, frames).replace(COMPILED_POSITION, sourcePosition);

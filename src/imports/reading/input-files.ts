import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { codeOf, InputError, NotFoundError } from '../../platform/errors.js';
import { checked, checkFileSize } from '../containers/bytes.js';
import type { Scratch } from '../containers/scratch.js';
import { isNotData } from '../containers/unpack.js';
import { ImportsSettings } from '../imports.settings.js';

export interface InputFile {
  /** As shown to users. */
  name: string;
  path: string;
}

/** Saves a stream, since a file is read more than once: for its format, its hash, its rows and its keeping. */
export async function savedInput(
  name: string,
  chunks: AsyncIterable<Buffer>,
  scratch: Scratch,
  limits: ImportsSettings,
): Promise<InputFile> {
  return { name, path: await scratch.save(checked(chunks, (size) => checkFileSize(size, limits))) };
}

/** The files at these paths, with those in folders in order of name. A pipe is saved first. */
export async function findInputs(
  paths: readonly string[],
  scratch: Scratch,
  limits: ImportsSettings,
): Promise<{ inputs: InputFile[]; ignored: string[] }> {
  const inputs: InputFile[] = [];
  const ignored: string[] = [];
  const visitedFolders = new Set<string>();

  async function visit(location: string, name: string): Promise<void> {
    const stats = await stat(location).catch((error: unknown) => {
      throw codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR'
        ? new NotFoundError(`There is no file or folder ${location}`)
        : error;
    });
    if (!stats.isDirectory()) {
      const fileName = name || path.basename(location);
      inputs.push(
        stats.isFile()
          ? { name: fileName, path: location }
          : await savedInput(fileName, createReadStream(location), scratch, limits),
      );
      return;
    }
    const folder = await realpath(location);
    if (visitedFolders.has(folder)) return;
    visitedFolders.add(folder);
    for (const entry of (await readdir(location)).sort()) {
      const entryName = path.posix.join(name, entry);
      if (isNotData(entry)) ignored.push(entryName);
      else await visit(path.join(location, entry), entryName);
    }
  }

  for (const location of paths) await visit(location, '');
  if (inputs.length === 0) throw new InputError(`There are no data files in ${paths.join(', ')}`);
  return { inputs, ignored };
}

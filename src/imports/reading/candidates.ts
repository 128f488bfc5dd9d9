import { codeOf, InputError } from '../../platform/errors.js';
import type { Scratch } from '../containers/scratch.js';
import { unpack } from '../containers/unpack.js';
import { ImportsSettings } from '../imports.settings.js';
import type { Content } from './content.js';
import type { InputFile } from './input-files.js';
import { recognise, UnrecognisedError } from './recognise.js';
import { SourceFile } from './source-file.js';

/** A file, archive entry or sheet, with what it holds or why it cannot be read. */
export interface Candidate {
  name: string;
  member: string;
  /** The whole file that it is in. */
  source: SourceFile;
  content: Content | InputError;
}

export async function candidatesIn(
  input: InputFile,
  scratch: Scratch,
  limits: ImportsSettings,
): Promise<{ candidates: Candidate[]; ignored: string[] }> {
  const source = new SourceFile(input.path);
  const parts = await unpack(input.path, scratch, limits).catch(asInputError);
  if (parts instanceof InputError)
    return { candidates: [{ name: input.name, source, member: '', content: parts }], ignored: [] };
  const candidates: Candidate[] = [];
  const otherSheets: Candidate[] = [];
  for (const part of parts) {
    const { member } = part;
    const content = await recognise(part).catch(asInputError);
    const name = member ? `${input.name}/${member}` : input.name;
    const isOtherSheet = part.type === 'sheet' && content instanceof UnrecognisedError;
    (isOtherSheet ? otherSheets : candidates).push({ name, member, source, content });
  }
  if (candidates.length === 0) return { candidates: otherSheets.slice(0, 1), ignored: [] };
  return { candidates, ignored: otherSheets.map(({ name }) => name) };
}

function asInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  if (codeOf(error) === 'EACCES') return new InputError('There is no permission to read the file');
  throw error;
}

import { Injectable } from '@nestjs/common';
import { Mutex } from '../common/mutex.js';
import { csvLine, csvText } from '../platform/csv.js';
import { InputError, NotFoundError } from '../platform/errors.js';
import { type Page, pageOf, type PageQuery } from '../platform/http/paging.dto.js';
import { reportsUntilOf } from '../weather/reports/reports-until.js';
import { Scratch } from './containers/scratch.js';
import type { ImportOptions } from './import-options.js';
import { ImportRepository } from './import.repository.js';
import {
  ANSWERED_REJECTIONS,
  type ImportedFile,
  importedFileOf,
  type ImportResult,
} from './imported-file.dto.js';
import { ImportsSettings } from './imports.settings.js';
import { OriginalRepository } from './original.repository.js';
import { type Candidate, candidatesIn } from './reading/candidates.js';
import { findInputs, type InputFile, savedInput } from './reading/input-files.js';
import { SourceFile } from './reading/source-file.js';
import { RemovalService, type UndoneImport } from './removal/removal.service.js';
import { FileImportService } from './storing/file-import.service.js';

export interface NamedStream {
  name: string;
  chunks: AsyncIterable<Buffer>;
}

/**
 * The one way in for files. Each is stored whole or refused whole, and a refusal does not stop the others: it
 * comes back as a file with an `error`, which `throwIfRefused` turns into an exception.
 */
@Injectable()
export class ImportService {
  /** Imports run one at a time. Waiting here, and not only for the database's lock, keeps pool connections free. */
  private readonly mutex = new Mutex();

  constructor(
    private readonly limits: ImportsSettings,
    private readonly importer: FileImportService,
    private readonly imports: ImportRepository,
    private readonly originals: OriginalRepository,
    private readonly removal: RemovalService,
  ) {}

  /** Files and folders. Reference tables go first. */
  importPaths(paths: readonly string[], options: ImportOptions = {}): Promise<ImportResult> {
    return Scratch.use(async (scratch) => {
      const { inputs, ignored } = await findInputs(paths, scratch, this.limits);
      return this.importInputs(inputs, ignored, scratch, options);
    });
  }

  importStreams(
    streams: AsyncIterable<NamedStream> | Iterable<NamedStream>,
    options: ImportOptions = {},
  ): Promise<ImportResult> {
    return Scratch.use(async (scratch) => {
      const inputs: InputFile[] = [];
      for await (const { name, chunks } of streams)
        inputs.push(await savedInput(name, chunks, scratch, this.limits));
      if (inputs.length === 0) throw new InputError('The upload holds no file', 'file');
      return this.importInputs(inputs, [], scratch, options);
    });
  }

  /** Reads every kept original again, with today's reference tables. It adds rows and fills gaps. */
  async replay({ onProgress }: Pick<ImportOptions, 'onProgress'> = {}): Promise<ImportResult> {
    const files: ImportedFile[] = [];
    for (const { id, name, member, sha256 } of await this.imports.allImported()) {
      await Scratch.use(async (scratch) => {
        const input = { name, path: await scratch.save(this.originals.read(sha256!)) };
        const { candidates } = await candidatesIn(input, scratch, this.limits);
        const content =
          candidates.find((each) => each.member === member)?.content ??
          new InputError('The original no longer holds it');
        const source = new SourceFile(input.path);
        const file = await this.mutex.runExclusive(() =>
          this.importer.replay(id, { name, source, member, content }, { onProgress }),
        );
        if (file) files.push(file);
      });
    }
    return { files, ignored: [] };
  }

  undo(id: number): Promise<UndoneImport> {
    return this.mutex.runExclusive(() => this.removal.undo(id));
  }

  async list(query: PageQuery): Promise<Page<ImportedFile>> {
    const [records, total] = await this.imports.page(query);
    return pageOf([records.map(importedFileOf), total], query);
  }

  async get(id: number): Promise<ImportedFile> {
    const record = await this.imports.find(id);
    if (!record) throw new NotFoundError(`There is no import ${id}`, 'id');
    return importedFileOf(record);
  }

  /** Adds the first rejected rows, since the sender may lack the scope to read them afterwards. */
  async withRejections(result: ImportResult): Promise<ImportResult> {
    const ids = result.files.map(({ id }) => id);
    return { ...result, rejections: await this.imports.firstRejections(ids, ANSWERED_REJECTIONS) };
  }

  /** The rows that an import set aside, as pieces of CSV. */
  async rejectedRows(id: number): Promise<AsyncIterable<string>> {
    await this.get(id);
    const batches = this.imports.rejections(id);
    return (async function* () {
      yield csvLine(['line', 'reason', 'text']);
      for await (const batch of batches)
        yield csvText(batch.map(({ line, reason, text }) => [line, reason, text]));
    })();
  }

  private async importInputs(
    inputs: InputFile[],
    ignored: string[],
    scratch: Scratch,
    options: ImportOptions,
  ): Promise<ImportResult> {
    // A wrong option is the caller's mistake, not each file's.
    reportsUntilOf(options);
    const candidates: Candidate[] = [];
    for (const input of inputs) {
      const found = await candidatesIn(input, scratch, this.limits);
      candidates.push(...found.candidates);
      ignored.push(...found.ignored);
    }
    const isReference = ({ content }: Candidate) =>
      !(content instanceof InputError) && content.format.kind === 'reference';
    const files: ImportedFile[] = [];
    const givenUp = new Set<SourceFile>();
    for (const candidate of candidates.sort((a, b) => Number(isReference(b)) - Number(isReference(a)))) {
      const { source, content } = candidate;
      if (givenUp.has(source)) continue;
      const { refusal } = source;
      if (refusal) givenUp.add(source);
      const checked = { ...candidate, content: refusal ?? content };
      files.push(await this.mutex.runExclusive(() => this.importer.import(checked, options)));
    }
    return { files, ignored };
  }
}

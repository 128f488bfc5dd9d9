import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { DataRevisionRepository } from '../../platform/changes/data-revision.repository.js';
import { DeletionRepository } from '../../platform/changes/deletion.repository.js';
import { Clock } from '../../platform/clock.js';
import { BULK_WRITE } from '../../platform/database/bulk/bulk-table.repository.js';
import { Database } from '../../platform/database/database.js';
import { storableText } from '../../platform/database/text.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { InputError, TooLargeError } from '../../platform/errors.js';
import { reportsUntilOf } from '../../weather/reports/reports-until.js';
import { type ImportOptions, type ReadOptions, readOptionsOf } from '../import-options.js';
import type { Import } from '../import.entity.js';
import { ImportRepository } from '../import.repository.js';
import { type ImportedFile, importedFileOf } from '../imported-file.dto.js';
import { OriginalRepository } from '../original.repository.js';
import type { Candidate } from '../reading/candidates.js';
import { readsTheSame } from '../reading/compare-readings.js';
import type { Content } from '../reading/content.js';
import type { Fingerprint } from '../reading/source-file.js';
import { DELETE_A_PERIOD, RemovalService } from '../removal/removal.service.js';
import { BatchWriterService } from './batch-writer.service.js';
import { DeletedRows } from './deleted-rows.js';
import { RecodeService } from './recode.service.js';
import { RowCollector } from './row-collector.js';

interface ImportState {
  candidate: Candidate;
  content: Content;
  fingerprint: Fingerprint;
  options: ImportOptions;
  isReplay: boolean;
  /** Set once reading has begun. */
  collector?: RowCollector;
}

const NO_ROWS = { read: 0, stored: 0, duplicates: 0, rejected: 0, skipped: 0, warnings: [] };

const REPLACED =
  'The file was read with other options than before. This reading has replaced the earlier one.';
const NOT_REPLACED =
  'The file was read with other options than before, but the rows of the earlier reading were not taken out, ' +
  `since version 0.1 did not record which they are. ${DELETE_A_PERIOD} Then send the file again.`;

/** The import that a replay was about to read has been undone. */
class UndoneError extends Error {}

const recodedWarning = (rows: number) =>
  `${rows.toLocaleString('en-US')} stored rows now have codes in place of ids. Retrain models that learnt the ids.`;

/** Imports one file in one transaction: its rows, its rejected rows and its original, or nothing. */
@Injectable()
export class FileImportService {
  constructor(
    private readonly database: Database,
    private readonly directory: DirectoryService,
    private readonly revisions: DataRevisionRepository,
    private readonly imports: ImportRepository,
    private readonly originals: OriginalRepository,
    private readonly writer: BatchWriterService,
    private readonly recoder: RecodeService,
    private readonly removal: RemovalService,
    private readonly deletions: DeletionRepository,
    private readonly clock: Clock,
  ) {}

  /** The counts are those of this reading. A refusal is recorded and returned, not thrown. */
  import(candidate: Candidate, options: ImportOptions): Promise<ImportedFile> {
    return this.attempt(candidate, options, false);
  }

  /** Reads an import's original again, with its own options. Undefined if the import has been undone meanwhile. */
  async replay(id: number, candidate: Candidate, options: ImportOptions): Promise<ImportedFile | undefined> {
    if (!(await this.imports.find(id))) return undefined;
    return this.attempt(candidate, options, true).catch((error: unknown) => {
      if (error instanceof UndoneError) return undefined;
      throw error;
    });
  }

  private async attempt(
    candidate: Candidate,
    options: ImportOptions,
    isReplay: boolean,
  ): Promise<ImportedFile> {
    const { source, content } = candidate;
    if (content instanceof InputError) return this.recordRefusal(candidate, options, content);
    const state: ImportState = {
      candidate,
      content,
      fingerprint: await source.fingerprint(),
      options,
      isReplay,
    };
    try {
      const record = await this.database.transaction(
        (transaction) => this.importIn(transaction, state),
        BULK_WRITE,
      );
      await this.directory.refresh();
      return importedFileOf(record);
    } catch (error) {
      if (error instanceof InputError) return this.recordRefusal(candidate, options, error, state);
      throw error;
    } finally {
      if (state.collector?.isJunk) source.countJunkPart();
    }
  }

  private async importIn(transaction: Transaction, state: ImportState): Promise<Import> {
    const { candidate, content, fingerprint, isReplay } = state;
    await transaction.lock('import');
    const name = storableText(candidate.name);
    const member = storableText(candidate.member);
    const earlier = await this.imports.in(transaction).findImported(fingerprint.sha256, member);
    if (isReplay && !earlier) throw new UndoneError();
    const { kind, name: format } = content.format;
    const options = { ...earlier?.options, ...readOptionsOf(state.options) };
    const { reference: referenceRevision } = await this.revisions.in(transaction).byKind();
    const lastDeletionId = isReplay ? earlier!.lastDeletionId : await this.deletions.in(transaction).lastId();
    const reading = { format, options, referenceRevision, lastDeletionId };
    const isSameReading = isDeepStrictEqual({ ...earlier }, { ...earlier, ...reading });
    if (earlier && isSameReading && !isReplay) {
      return { ...earlier, name, stored: 0, duplicates: earlier.read - earlier.rejected };
    }

    const fresh = { ...NO_ROWS, ...fingerprint, ...reading, name, member, kind, recordsSource: true };
    const record =
      earlier ??
      (await this.imports
        .in(transaction)
        .save({ ...fresh, status: 'imported', error: null, rereadAt: null }));
    await this.imports.in(transaction).clearRejections(record.id);
    const isReadOtherwise =
      earlier !== null && (await this.readsOtherwise(transaction, content, earlier, options));
    const isReplaced = isReadOtherwise && record.recordsSource;
    if (isReplaced) await this.removal.takeBack(record, transaction);
    // Data stored since a file's first import is newer than the file, so a re-read must not overwrite it. The
    // exception is a reference table that a user imports again.
    const older = earlier !== null && (isReplay || kind !== 'reference');
    const counts = await this.readRows(transaction, state, { ...record, ...reading }, older);
    if (isReadOtherwise) counts.warnings.unshift(isReplaced ? REPLACED : NOT_REPLACED);
    await this.originals.in(transaction).keep(fingerprint.sha256, candidate.source.path);

    const good = counts.read - counts.rejected;
    const storedInAll = Math.min((isReplaced ? 0 : record.stored) + counts.stored, good);
    const saved = await this.imports.in(transaction).save({
      ...record,
      ...counts,
      ...reading,
      stored: storedInAll,
      duplicates: good - storedInAll,
      referenceRevision: (await this.revisions.in(transaction).byKind()).reference,
      rereadAt: earlier && new Date(this.clock.now()),
    });
    return { ...saved, name, stored: counts.stored, duplicates: good - counts.stored };
  }

  private async readsOtherwise(
    transaction: Transaction,
    content: Content,
    earlier: Import,
    options: ReadOptions,
  ) {
    if (earlier.kind === 'reference') return false;
    const context = {
      directory: await this.directory.read(transaction),
      importedAt: earlier.importedAt.getTime(),
    };
    return !(await readsTheSame(content, context, earlier.options, options));
  }

  private async readRows(transaction: Transaction, state: ImportState, record: Import, older: boolean) {
    const { content, candidate } = state;
    const { options, recordsSource } = record;
    const deletions = await this.deletions.in(transaction).after(record.lastDeletionId);
    const deleted = state.isReplay && deletions.length > 0 ? new DeletedRows(deletions) : undefined;
    const importedAt = record.importedAt.getTime();
    const collector = new RowCollector({
      importedAt,
      now: this.clock.now(),
      maxRejectedPercent: options.maxRejectedPercent,
    });
    state.collector = collector;
    const directory = await this.directory.read(transaction);
    const context = {
      directory,
      reportsUntil: reportsUntilOf(options),
      importedAt,
      output: collector,
    };
    const stored = await this.writer.writeAll(
      content.read(context, options.dateOrder),
      collector,
      { importId: record.id, receivedAt: importedAt, recordsSource, deleted, transaction, older },
      () => state.options.onProgress?.(candidate.name, collector.read),
    );
    if (collector.read === 0) collector.warn('The file has no rows.');
    const kind = collector.mainKind(content.format.kind);
    if (kind === 'reference' && stored > 0) {
      const moved = await this.recoder.recode(directory, await this.directory.read(transaction), transaction);
      if (moved > 0) collector.warn(recodedWarning(moved));
    }
    const { read, rejected, skipped, warnings } = collector;
    return { kind, read, stored, rejected, skipped, warnings };
  }

  private async recordRefusal(
    candidate: Candidate,
    options: ImportOptions,
    error: InputError,
    state?: ImportState,
  ): Promise<ImportedFile> {
    const record = await this.imports.save({
      ...NO_ROWS,
      name: storableText(candidate.name),
      member: storableText(candidate.member),
      sha256: state?.fingerprint.sha256 ?? null,
      sizeBytes: state?.fingerprint.sizeBytes ?? null,
      status: 'refused',
      kind: state?.content.format.kind ?? null,
      format: state?.content.format.name ?? null,
      options: readOptionsOf(options),
      referenceRevision: 0,
      recordsSource: true,
      lastDeletionId: 0,
      read: state?.collector?.read ?? 0,
      rejected: state?.collector?.rejected ?? 0,
      error: storableText(error.message),
      rereadAt: null,
    });
    await this.imports.addRejections(record.id, state?.collector?.firstRejections ?? []);
    return { ...importedFileOf(record), ...(error instanceof TooLargeError && { tooLarge: true }) };
  }
}

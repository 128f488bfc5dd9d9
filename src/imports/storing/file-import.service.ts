import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { DataRevisionRepository } from '../../platform/changes/data-revision.repository.js';
import { Clock } from '../../platform/clock.js';
import { BULK_WRITE } from '../../platform/database/bulk/bulk-table.repository.js';
import { Database } from '../../platform/database/database.js';
import { storableText } from '../../platform/database/text.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { InputError, TooLargeError } from '../../platform/errors.js';
import { reportsUntilOf } from '../../weather/reports/reports-until.js';
import { type ImportOptions, readOptionsOf } from '../import-options.js';
import type { Import } from '../import.entity.js';
import { ImportRepository } from '../import.repository.js';
import { type ImportedFile, importedFileOf } from '../imported-file.dto.js';
import { OriginalRepository } from '../original.repository.js';
import type { Candidate } from '../reading/candidates.js';
import type { Content } from '../reading/content.js';
import type { Fingerprint } from '../reading/source-file.js';
import { BatchWriterService } from './batch-writer.service.js';
import { RecodeService } from './recode.service.js';
import { RowCollector } from './row-collector.js';

interface Job {
  candidate: Candidate;
  content: Content;
  fingerprint: Fingerprint;
  options: ImportOptions;
  isReplay: boolean;
  /** Set once reading has begun. */
  tally?: RowCollector;
}

const NO_ROWS = { read: 0, stored: 0, duplicates: 0, rejected: 0, skipped: 0, warnings: [] };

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
    private readonly clock: Clock,
  ) {}

  /** The counts are those of this reading. A refusal is recorded and returned, not thrown. */
  async import(candidate: Candidate, options: ImportOptions, isReplay = false): Promise<ImportedFile> {
    const { source, content } = candidate;
    if (content instanceof InputError) return this.recordRefusal(candidate, options, content);
    const job: Job = {
      candidate,
      content,
      fingerprint: await source.fingerprint(),
      options,
      isReplay,
    };
    try {
      const record = await this.database.transaction(
        (transaction) => this.importIn(transaction, job),
        BULK_WRITE,
      );
      await this.directory.refresh();
      return importedFileOf(record);
    } catch (error) {
      if (error instanceof InputError) return this.recordRefusal(candidate, options, error, job);
      throw error;
    } finally {
      if (job.tally?.isJunk) source.countJunkPart();
    }
  }

  private async importIn(transaction: Transaction, job: Job): Promise<Import> {
    const { candidate, content, fingerprint, isReplay } = job;
    await transaction.lock('import');
    const name = storableText(candidate.name);
    const member = storableText(candidate.member);
    const earlier = await this.imports.in(transaction).findImported(fingerprint.sha256, member);
    const options = { ...earlier?.options, ...readOptionsOf(job.options) };
    const { reference: referenceRevision } = await this.revisions.in(transaction).byKind();
    const isSameReading =
      earlier?.referenceRevision === referenceRevision && isDeepStrictEqual(earlier.options, options);
    if (earlier && isSameReading && !isReplay) {
      return { ...earlier, name, stored: 0, duplicates: earlier.read - earlier.rejected };
    }

    const { kind, name: format } = content.format;
    const fresh = { ...NO_ROWS, ...fingerprint, name, member, kind, format, options, referenceRevision };
    const record =
      earlier ??
      (await this.imports
        .in(transaction)
        .save({ ...fresh, status: 'imported', error: null, rereadAt: null }));
    await this.imports.in(transaction).clearRejections(record.id);
    // Data stored since a file's first import is newer than the file, so a re-read must not overwrite it. The
    // exception is a reference table that a user imports again.
    const older = earlier !== null && (isReplay || kind !== 'reference');
    const counts = await this.readRows(transaction, job, { ...record, options }, older);
    await this.originals.in(transaction).keep(fingerprint.sha256, candidate.source.path);

    const good = counts.read - counts.rejected;
    const storedInAll = Math.min(record.stored + counts.stored, good);
    const saved = await this.imports.in(transaction).save({
      ...record,
      ...counts,
      options,
      stored: storedInAll,
      duplicates: good - storedInAll,
      referenceRevision: (await this.revisions.in(transaction).byKind()).reference,
      rereadAt: earlier && new Date(this.clock.now()),
    });
    return { ...saved, name, stored: counts.stored, duplicates: good - counts.stored };
  }

  private async readRows(transaction: Transaction, job: Job, record: Import, older: boolean) {
    const { content, candidate } = job;
    const { options } = record;
    const importedAt = record.importedAt.getTime();
    const tally = new RowCollector({
      importedAt,
      now: this.clock.now(),
      maxRejectedPercent: options.maxRejectedPercent,
    });
    job.tally = tally;
    const directory = await this.directory.read(transaction);
    const context = {
      directory,
      reportsUntil: reportsUntilOf(options),
      importedAt,
      output: tally,
    };
    const stored = await this.writer.writeAll(
      content.read(context, options.dateOrder),
      tally,
      { importId: record.id, transaction, older },
      () => job.options.onProgress?.(candidate.name, tally.read),
    );
    if (tally.read === 0) tally.warn('The file has no rows.');
    const kind = tally.mainKind(content.format.kind);
    if (kind === 'reference' && stored > 0) {
      const moved = await this.recoder.recode(directory, await this.directory.read(transaction), transaction);
      if (moved > 0) tally.warn(recodedWarning(moved));
    }
    const { read, rejected, skipped, warnings } = tally;
    return { kind, read, stored, rejected, skipped, warnings };
  }

  private async recordRefusal(
    candidate: Candidate,
    options: ImportOptions,
    error: InputError,
    job?: Job,
  ): Promise<ImportedFile> {
    const record = await this.imports.save({
      ...NO_ROWS,
      name: storableText(candidate.name),
      member: storableText(candidate.member),
      sha256: job?.fingerprint.sha256 ?? null,
      sizeBytes: job?.fingerprint.sizeBytes ?? null,
      status: 'refused',
      kind: job?.content.format.kind ?? null,
      format: job?.content.format.name ?? null,
      options: readOptionsOf(options),
      referenceRevision: 0,
      read: job?.tally?.read ?? 0,
      rejected: job?.tally?.rejected ?? 0,
      error: storableText(error.message),
      rereadAt: null,
    });
    await this.imports.addRejections(record.id, job?.tally?.firstRejections ?? []);
    return { ...importedFileOf(record), ...(error instanceof TooLargeError && { tooLarge: true }) };
  }
}

import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { DATA_KINDS, type DataKind } from '../platform/changes/data-revision.repository.js';
import { InputError, TooLargeError } from '../platform/errors.js';
import { type Import, IMPORT_STATUSES, type ImportStatus } from './import.entity.js';

const count = (description: string) => ApiProperty({ type: 'integer', description });

export class ImportedFile {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty({ example: 'flights.csv.gz' }) name!: string;
  @ApiProperty({ enum: IMPORT_STATUSES }) status!: ImportStatus;
  @ApiProperty({ enum: DATA_KINDS, nullable: true, description: 'Null for a file in no known format.' })
  kind!: DataKind | null;
  @ApiProperty({ type: String, nullable: true, example: 'qclcd' }) format!: string | null;
  @count('Rows read: stored, duplicates and rejected together, unless the file was refused.') read!: number;
  @count('Rows that were new, or that added to a stored one.') stored!: number;
  @count('Rows that were stored already.') duplicates!: number;
  @count('Rows set aside. They can be downloaded with their reasons.') rejected!: number;
  @count('Rows that by design hold nothing to store, such as daily summaries.') skipped!: number;
  @ApiProperty({ type: [String] }) warnings!: string[];
  @ApiPropertyOptional({ description: 'Why the file was refused. Nothing of it is stored.' }) error?: string;
  /** The refusal is for size. It chooses the status of an upload's answer, and is not stored. */
  tooLarge?: boolean;
  @ApiProperty({ type: String, nullable: true, description: 'Of the file as it came.' }) sha256!:
    string | null;
  @ApiProperty({ type: 'integer', nullable: true }) sizeBytes!: number | null;
  @ApiProperty({ format: 'date-time' }) importedAt!: string;
  @ApiProperty({ type: String, format: 'date-time', nullable: true, description: 'The last replay.' })
  rereadAt!: string | null;
}

export class RejectedRow {
  @ApiProperty({ type: 'integer', description: 'The `id` of its file.' }) importId!: number;
  @ApiProperty({ type: 'integer' }) line!: number;
  @ApiProperty() reason!: string;
}

export const ANSWERED_REJECTIONS = 10;

export class ImportResult {
  @ApiProperty({ type: [ImportedFile] }) files!: ImportedFile[];
  @ApiProperty({
    type: [String],
    description: 'Documentation, hidden files, and sheets that hold no known table.',
  })
  ignored!: string[];
  @ApiPropertyOptional({
    type: [RejectedRow],
    description: `In the answer to an upload: the first ${ANSWERED_REJECTIONS} rejected rows of each file.`,
  })
  rejections?: RejectedRow[];
}

export function importedFileOf(record: Import): ImportedFile {
  const { id, name, status, kind, format, read, stored, duplicates, rejected, skipped, warnings, error } =
    record;
  return {
    ...{ id, name, status, kind, format, read, stored, duplicates, rejected, skipped, warnings },
    ...(error !== null && { error }),
    sha256: record.sha256,
    sizeBytes: record.sizeBytes,
    importedAt: record.importedAt.toISOString(),
    rereadAt: record.rereadAt?.toISOString() ?? null,
  };
}

/** For callers that go on only if every file was taken. The refusal still tells what became of each. */
export function throwIfRefused(result: ImportResult): void {
  const { files } = result;
  const refused = files.filter(({ status }) => status === 'refused');
  if (refused.length === 0) return;
  const problems = refused.map(({ name, error }) => ({
    field: 'file',
    message: `${name} was refused: ${error}`,
  }));
  const imported = files.length - refused.length;
  const rest =
    imported === 0 ? [] : [`The other ${imported === 1 ? 'file was' : `${imported} files were`} imported.`];
  const Refusal = refused.every(({ tooLarge }) => tooLarge) ? TooLargeError : InputError;
  const refusal = new Refusal([...problems.map(({ message }) => message), ...rest].join('\n'), problems);
  refusal.extensions = result;
  throw refusal;
}

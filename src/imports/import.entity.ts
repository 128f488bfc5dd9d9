import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { DataKind } from '../platform/changes/data-revision.repository.js';
import type { ReadOptions } from './import-options.js';

export const IMPORT_STATUSES = ['imported', 'refused'] as const;
export type ImportStatus = (typeof IMPORT_STATUSES)[number];

/** One file, archive entry or sheet. Importing it again updates this row. */
@Entity('imports')
export class Import {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'BY DEFAULT' }) id!: number;
  @Column('text') name!: string;
  /** `Part.member` within the original. */
  @Column('text') member!: string;
  @Column('text', { nullable: true }) sha256!: string | null;
  @Column('float8', { name: 'size_bytes', nullable: true }) sizeBytes!: number | null;
  @Column('text') status!: ImportStatus;
  @Column('text', { nullable: true }) kind!: DataKind | null;
  @Column('text', { nullable: true }) format!: string | null;
  @Column('jsonb') options!: ReadOptions;
  /** The revision of the reference tables that it was read with. */
  @Column('integer', { name: 'reference_revision' }) referenceRevision!: number;
  /** False if version 0.1 imported it, whose rows do not name their import. */
  @Column('boolean', { name: 'records_source' }) recordsSource!: boolean;
  /** The last deletion before the file was last sent. A replay leaves out what later ones removed. */
  @Column('integer', { name: 'last_deletion_id' }) lastDeletionId!: number;
  @Column('integer') read!: number;
  @Column('integer') stored!: number;
  @Column('integer') duplicates!: number;
  @Column('integer') rejected!: number;
  @Column('integer') skipped!: number;
  @Column('jsonb') warnings!: string[];
  @Column('text', { nullable: true }) error!: string | null;
  @CreateDateColumn({ type: 'timestamptz', name: 'imported_at' }) importedAt!: Date;
  @Column('timestamptz', { name: 'reread_at', nullable: true }) rereadAt!: Date | null;
}

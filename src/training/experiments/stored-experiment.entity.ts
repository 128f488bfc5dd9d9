import { Column, Entity, PrimaryColumn, UpdateDateColumn } from 'typeorm';

/** Kept as its author wrote it, so that comments survive and unset keys follow the defaults. */
@Entity('experiments')
export class StoredExperiment {
  @PrimaryColumn('text')
  name!: string;

  @Column('text')
  text!: string;

  @UpdateDateColumn({ name: 'updated_at', type: 'timestamptz' })
  updatedAt!: Date;
}

import { ApiProperty } from '@nestjs/swagger';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A name that requests ask for, and which of its versions answers. */
@Entity('models')
export class Model {
  @ApiProperty({ example: 'default' })
  @PrimaryColumn('text')
  name!: string;

  @ApiProperty({ type: 'integer' })
  @Column('integer', { name: 'serving_version' })
  servingVersion!: number;

  @ApiProperty()
  @Column('timestamptz', { name: 'serving_since', default: () => 'now()' })
  servingSince!: Date;

  @ApiProperty({
    type: 'integer',
    nullable: true,
    description: 'Also scores each request, for the log only.',
  })
  @Column('integer', { name: 'shadow_version', nullable: true })
  shadowVersion!: number | null;

  @ApiProperty({ description: 'While true, no version is promoted automatically.' })
  @Column('boolean', { default: false })
  pinned!: boolean;
}

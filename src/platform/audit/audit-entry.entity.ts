import { ApiProperty } from '@nestjs/swagger';
import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('audit_entries')
export class AuditEntry {
  @ApiProperty({ type: 'integer' })
  @PrimaryGeneratedColumn('identity', { type: 'bigint' })
  id!: number;

  @ApiProperty()
  @CreateDateColumn({ type: 'timestamptz' })
  at!: Date;

  @ApiProperty({ description: "A key's name, `anonymous`, or `command:` and a user name." })
  @Column('text')
  actor!: string;

  @ApiProperty({ example: 'POST /v1/keys', description: 'A route, a gRPC method or a command.' })
  @Column('text')
  action!: string;

  @ApiProperty({ type: 'object', additionalProperties: true, description: 'The input, unless it is long.' })
  @Column('json')
  details!: object;

  @ApiProperty({ type: String, nullable: true })
  @Column('text', { name: 'request_id', nullable: true })
  requestId!: string | null;
}

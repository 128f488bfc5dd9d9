import { ApiProperty } from '@nestjs/swagger';
import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { type Scope, SCOPES } from './scope.js';

@Entity('api_keys')
export class ApiKey {
  @ApiProperty({ type: 'integer' })
  @PrimaryGeneratedColumn('identity', { type: 'integer' })
  id!: number;

  @ApiProperty({ example: 'mobile-app' })
  @Column('text')
  name!: string;

  @ApiProperty({ enum: SCOPES, isArray: true })
  @Column('text', { array: true })
  scopes!: Scope[];

  @Column('text', { name: 'secret_sha256', select: false })
  secretSha256?: string;

  @ApiProperty({ example: 'fc_x3Qe', description: 'How the key starts.' })
  @Column('text')
  hint!: string;

  @ApiProperty({ type: 'integer', nullable: true, description: "Null for the server's default." })
  @Column('integer', { name: 'requests_per_second', nullable: true })
  requestsPerSecond!: number | null;

  @ApiProperty()
  @CreateDateColumn({ name: 'created_at', type: 'timestamptz' })
  createdAt!: Date;

  @ApiProperty({ type: Date, nullable: true })
  @Column('timestamptz', { name: 'revoked_at', nullable: true })
  revokedAt!: Date | null;
}

import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import type { Instant } from '../../aviation/instant.js';
import { Repository } from '../database/repository.js';
import { AuditEntry } from './audit-entry.entity.js';

@Injectable()
export class AuditRepository extends Repository {
  async add(entry: Partial<AuditEntry>): Promise<void> {
    await this.manager.insert(AuditEntry, entry);
  }

  list({ limit, offset }: { limit: number; offset: number }): Promise<[AuditEntry[], number]> {
    return this.manager.findAndCount(AuditEntry, { order: { id: 'DESC' }, take: limit, skip: offset });
  }

  async deleteBefore(instant: Instant): Promise<void> {
    await this.manager.delete(AuditEntry, { at: LessThan(new Date(instant)) });
  }
}

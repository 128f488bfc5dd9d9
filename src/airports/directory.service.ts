import { Injectable, type OnModuleInit } from '@nestjs/common';
import { AirportDirectory } from '../aviation/airports/airport-directory.js';
import { DataRevisionRepository } from '../platform/changes/data-revision.repository.js';
import { ProcessRole } from '../platform/config/process-role.js';
import { NotificationsService } from '../platform/database/notifications.service.js';
import type { Transaction } from '../platform/database/transaction.js';
import { REFERENCE_TOPIC, ReferenceRepository } from './reference.repository.js';

@Injectable()
export class DirectoryService implements OnModuleInit {
  private loaded = { revision: 0, directory: new AirportDirectory() };

  constructor(
    private readonly reference: ReferenceRepository,
    private readonly revisions: DataRevisionRepository,
    private readonly notifications: NotificationsService,
    private readonly role: ProcessRole,
  ) {}

  /** In memory. A serving process replaces it whenever a reference table is imported. */
  get current(): AirportDirectory {
    return this.loaded.directory;
  }

  async onModuleInit(): Promise<void> {
    if (this.role.api || this.role.worker) {
      await this.notifications.subscribe(REFERENCE_TOPIC, () => this.refresh());
    }
    await this.refresh();
  }

  /** Brings `current` up to date with what is committed. */
  async refresh(): Promise<void> {
    const { reference: revision } = await this.revisions.byKind();
    if (revision === this.loaded.revision) return;
    const directory = new AirportDirectory(await this.reference.all());
    if (revision > this.loaded.revision) this.loaded = { revision, directory };
  }

  /** The directory as a transaction sees it. */
  async read(transaction: Transaction): Promise<AirportDirectory> {
    const { reference: revision } = await this.revisions.in(transaction).byKind();
    return revision === this.loaded.revision
      ? this.current
      : new AirportDirectory(await this.reference.in(transaction).all());
  }
}

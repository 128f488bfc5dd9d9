import { type DynamicModule, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Duties } from './config/duties.js';
import { Settings } from './config/settings.js';
import { Database } from './database/database.js';
import { Notifications } from './database/notifications.js';

/** What every other module may inject without importing it. */
@Module({})
export class PlatformModule {
  static with(database: Database, duties: Duties): DynamicModule {
    const providers = [
      Settings,
      Notifications,
      { provide: Duties, useValue: duties },
      { provide: Database, useValue: database },
      { provide: DataSource, useValue: database.source },
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}

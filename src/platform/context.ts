import 'reflect-metadata';
import { type INestApplicationContext, Module, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { Clock } from './clock.js';
import { ProcessRole } from './config/process-role.js';
import { Database } from './database/database.js';
import { PlatformModule } from './platform.module.js';
import { Settings } from './platform.settings.js';

@Module({})
class ContextModule {}

/** Starts modules without servers or background work, for a command or a child process. */
export async function openContext(
  modules: Type[],
  settings: Pick<Settings, 'databaseUrl' | 'home'> = new Settings(),
  clock?: Clock,
): Promise<INestApplicationContext> {
  const database = await Database.open(settings);
  const imports = [PlatformModule.with(database, ProcessRole.none, clock), ...modules];
  try {
    return await NestFactory.createApplicationContext(
      { module: ContextModule, imports },
      { logger: false, abortOnError: false },
    );
  } catch (error) {
    await database.close();
    throw error;
  }
}

export async function withContext<Result>(
  modules: Type[],
  work: (context: INestApplicationContext) => Promise<Result>,
): Promise<Result> {
  const context = await openContext(modules);
  return work(context).finally(() => context.close());
}

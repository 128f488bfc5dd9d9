import { AppModule } from '../app.module.js';
import { checkedListener } from '../platform/config/listener.js';
import { ProcessRole } from '../platform/config/process-role.js';
import { Database } from '../platform/database/database.js';
import { keepGarbageYoung } from '../platform/load/young-garbage.js';
import { loggerFor } from '../platform/logging/logger.js';
import { ServerSettings, Settings } from '../platform/platform.settings.js';
import { Server } from '../platform/server.js';
import { settingsError } from '../settings.js';
import { exampleRequest, prepareSample } from './sample.js';
import { stopRequested } from './stop-signal.js';

/** After the deadline for calls under way, the modules get this long to flush and close. */
const CLOSING_MS = 10_000;
const log = loggerFor('service');

/** Runs until SIGINT or SIGTERM, then drains. */
export async function serve({ sample }: { sample?: boolean }): Promise<void> {
  const wrongSettings = settingsError();
  if (wrongSettings) throw wrongSettings;
  keepGarbageYoung();
  const settings = new Settings();
  const serverSettings = new ServerSettings();
  const { noticeMs, drainMs } = serverSettings;
  const role = ProcessRole.named(serverSettings.role);
  const listener = await checkedListener(serverSettings);
  const database = await Database.open(settings);
  let service: Server;
  try {
    service = await Server.create(AppModule, database, role, listener);
    if (sample && settings.databaseUrl) log.warn('The sample is only loaded into the embedded database');
    else if (sample) await prepareSample();
  } catch (error) {
    await database.close();
    throw error;
  }

  // An error in background work is no reason to stop predicting.
  process.on('unhandledRejection', (error) => {
    log.error({ stack: error instanceof Error ? error.stack : String(error) }, 'Background work failed');
  });
  try {
    const { url, grpcAddress } = await service.start();
    const stopping = stopRequested();
    if (role.api)
      console.log(`gRPC: ${grpcAddress}\nConsole: ${url}\n${await exampleRequest(service.app, url)}`);
    else console.log(`Health: ${url}/health/ready`);
    await stopping;
    log.info('Shutting down');
  } finally {
    const deadlineMs = Math.ceil(noticeMs + drainMs);
    setTimeout(giveUp, deadlineMs + CLOSING_MS).unref();
    await service.stop(noticeMs, AbortSignal.timeout(deadlineMs));
  }
}

function giveUp(): never {
  log.error({ waitingFor: process.getActiveResourcesInfo() }, 'Shutting down took too long');
  process.exit(1);
}

import fs from 'node:fs';
import path from 'node:path';
import type { INestApplicationContext } from '@nestjs/common';
import { periodOfDate } from '../aviation/flights/identity.js';
import { FlightRepository } from '../flights/flight.repository.js';
import { ImportService } from '../imports/import.service.js';
import { throwIfRefused } from '../imports/imported-file.dto.js';
import { ImportsModule } from '../imports/imports.module.js';
import { ModelRegistryService } from '../models/model-registry.service.js';
import { ServingModelsService } from '../models/serving-models.service.js';
import { KeyCacheService } from '../platform/auth/key-cache.service.js';
import { withContext } from '../platform/context.js';
import { dataFolderDisk, nameFullDisk } from '../platform/disk.js';
import { packagePath } from '../platform/package.js';
import { Settings } from '../platform/platform.settings.js';
import { EXAMPLE_REQUESTS } from '../predictions/request/examples.js';
import { TrainingModule } from '../training/training.module.js';
import { showProgress } from './output.js';
import { trainWithProgress } from './training/train.js';

/** A first model on part of the sample keeps the first start short. `flightcast train` then uses all of it. */
const QUICK_START = { 'data.maxRows': 100_000, 'train.sliceRows': 5000 };

/** On an empty database, imports the sample and trains `default`. An interrupted first start is taken up again. */
export async function prepareSample(): Promise<void> {
  const { home } = new Settings();
  const unfinished = path.join(home, 'sample-unfinished');
  await withContext([ImportsModule, TrainingModule], async (context) => {
    const [, modelCount] = await context.get(ModelRegistryService).list({ limit: 0, offset: 0 });
    if (
      modelCount === 0 &&
      (fs.existsSync(unfinished) || (await context.get(FlightRepository).summary()).count === 0)
    ) {
      await fs.promises.writeFile(unfinished, '').catch(nameFullDisk(dataFolderDisk(home)));
      showProgress('First start: learning from the sample, the 2013 departures from New York');
      const onProgress = (name: string, rows: number) =>
        showProgress(`Importing ${name}`, `${rows.toLocaleString('en-US')} rows`);
      throwIfRefused(
        await context.get(ImportService).importPaths([packagePath('assets/sample')], { onProgress }),
      );
      await trainWithProgress(context, { overrides: QUICK_START });
    }
    fs.rmSync(unfinished, { force: true });
  });
}

/** What to do next: a request that this service can answer, or how to get a model. */
export async function exampleRequest(
  app: Pick<INestApplicationContext, 'get'>,
  url: string,
): Promise<string> {
  const { serving } = app.get(ServingModelsService);
  const [first] = serving;
  if (!first) return 'No model yet. Run `flightcast import PATH`, then `flightcast train`.';
  const { byNumber, described } = EXAMPLE_REQUESTS;
  const { carrier, flightNumber, date } = byNumber;
  const filter = { carrier, flightNumber, ...periodOfDate(date, 'America/New_York') };
  const [, legs] = await app.get(FlightRepository).page(filter, { limit: 1, offset: 0 });
  const example = legs === 1 ? byNumber : described;
  const body = serving.some(({ name }) => name === 'default') ? example : { ...example, model: first.name };
  const key = app.get(KeyCacheService).keysRequired ? ' -H "Authorization: Bearer $FLIGHTCAST_KEY"' : '';
  return `Try:\ncurl -s ${url}/v1/predictions${key} -H 'Content-Type: application/json' -d '${JSON.stringify(body)}'`;
}

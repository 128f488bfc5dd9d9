import { readFile, rm } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { HOUR } from '../../aviation/instant.js';
import { isStationCode } from '../../aviation/reports/heading.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { Clock } from '../../platform/clock.js';
import { ServiceError } from '../../platform/http/outbound.js';
import type { ImportOptions } from '../import-options.js';
import { ImportService } from '../import.service.js';
import type { ImportedFile } from '../imported-file.dto.js';
import { DownloadSettings } from '../imports.settings.js';
import { DownloadRepository, WHOLE } from './download.repository.js';
import type { DownloadControls, Fetcher } from './fetcher.js';
import { type Month, monthAt, periodOfMonth } from './month.js';
import { btsAirlines, btsMonth, iemMonth, type WeatherSource, weatherSourcesFor } from './sources.js';

/** About 25,000 observations, which the Mesonet sends in seconds. */
const STATIONS_PER_REQUEST = 25;
/** BTS months follow local dates, so their last flights leave up to 11 hours into the next month in UTC. */
const LATEST_LOCAL_MIDNIGHT_MS = 11 * HOUR;

export interface DownloadedMonth {
  month: Month;
  /** `present`: nothing was left to fetch. `incomplete`: a file was refused, and is fetched again next time. */
  status: 'imported' | 'present' | 'unpublished' | 'incomplete';
  files: ImportedFile[];
}

export interface Session extends Pick<DownloadControls, 'onProgress'> {
  fetcher: Fetcher;
}

/** Fetches and imports what is still missing of one month: its flights, then the weather at their airports. */
@Injectable()
export class MonthDownloadService {
  constructor(
    private readonly imports: ImportService,
    private readonly done: DownloadRepository,
    private readonly flights: FlightRepository,
    private readonly directory: DirectoryService,
    private readonly settings: DownloadSettings,
    private readonly clock: Clock,
  ) {}

  async download(month: Month, withWeather: boolean, session: Session): Promise<DownloadedMonth> {
    const files = await this.flightsOf(month, session);
    if (!files) return { month, status: 'unpublished', files: [] };
    if (withWeather && noneRefused(files)) {
      const stations = await this.stationsOf(month);
      for (const source of weatherSourcesFor(month)) {
        files.push(...(await this.weatherOf(source, month, stations, session)));
      }
    }
    if (!noneRefused(files)) return { month, status: 'incomplete', files };
    return { month, status: files.length > 0 ? 'imported' : 'present', files };
  }

  /** Imports BTS's airline table, at most once a month. It lets flights with airline ids match those with codes. */
  async airlines(session: Session): Promise<ImportedFile[]> {
    const thisMonth = monthAt(this.clock.now());
    if ((await this.done.doneParts('bts-airlines', thisMonth)).has(WHOLE)) return [];
    const saved = await session.fetcher.fetch(btsAirlines(this.settings));
    if (saved === undefined) throw new ServiceError('BTS answered 404', 404);
    const files = await this.importAndRemove(saved, session);
    if (noneRefused(files)) await this.done.markDone('bts-airlines', thisMonth, [WHOLE]);
    return files;
  }

  /** Undefined if BTS has not published the month. */
  private async flightsOf(month: Month, session: Session): Promise<ImportedFile[] | undefined> {
    if ((await this.done.doneParts('bts-flights', month)).has(WHOLE)) return [];
    if (month >= monthAt(this.clock.now())) return undefined;
    const saved = await session.fetcher.fetch(btsMonth(this.settings, month));
    if (saved === undefined) return undefined;
    const files = await this.importAndRemove(saved, session);
    if (noneRefused(files)) await this.done.markDone('bts-flights', month, [WHOLE], files[0]?.id);
    return files;
  }

  private async stationsOf(month: Month): Promise<string[]> {
    await this.directory.refresh();
    const { from, to } = periodOfMonth(month);
    const airports = await this.flights.airportsWithin({ from, to: to + LATEST_LOCAL_MIDNIGHT_MS });
    const stations = airports.flatMap((code) => this.directory.current.find(code)?.stations ?? []);
    return [...new Set(stations.filter(isStationCode))].sort();
  }

  private async weatherOf(
    source: WeatherSource,
    month: Month,
    stations: string[],
    session: Session,
  ): Promise<ImportedFile[]> {
    const done = await this.done.doneParts(source, month);
    const missing = stations.filter((station) => !done.has(station));
    const files: ImportedFile[] = [];
    for (let start = 0; start < missing.length; start += STATIONS_PER_REQUEST) {
      const batch = missing.slice(start, start + STATIONS_PER_REQUEST);
      const remote = iemMonth(this.settings, source, month, batch);
      session.onProgress?.(`${month} ${source}`, `${start} of ${missing.length} stations`);
      const saved = await session.fetcher.fetch(remote);
      if (saved === undefined)
        throw new ServiceError(`${remote.service} answered 404 for ${remote.name}`, 404);
      // The archive holds some garbled reports, and nobody is there to correct a download, so allow many bad rows.
      const imported = (await isOnlyHeader(saved))
        ? await rm(saved).then(() => [])
        : await this.importAndRemove(saved, session, { maxRejectedPercent: 50 });
      if (noneRefused(imported)) await this.done.markDone(source, month, batch, imported[0]?.id);
      files.push(...imported);
    }
    return files;
  }

  private async importAndRemove(
    file: string,
    session: Session,
    options: ImportOptions = {},
  ): Promise<ImportedFile[]> {
    const onProgress = (name: string, rows: number) =>
      session.onProgress?.(`Importing ${name}`, `${rows.toLocaleString('en-US')} rows`);
    try {
      return (await this.imports.importPaths([file], { ...options, onProgress })).files;
    } finally {
      await rm(file, { force: true });
    }
  }
}

function noneRefused(files: ImportedFile[]): boolean {
  return files.every(({ status }) => status !== 'refused');
}

/** How the Mesonet says that it has nothing for these stations. */
async function isOnlyHeader(file: string): Promise<boolean> {
  return /^station,.*\s*$/.test((await readFile(file)).toString('latin1', 0, 4096));
}

import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DAY } from '../../aviation/instant.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { SessionLock } from '../../platform/database/session-lock.js';
import { ConflictError } from '../../platform/errors.js';
import { ServiceError } from '../../platform/http/outbound.js';
import { Settings } from '../../platform/platform.settings.js';
import { removeAbandonedFolders, TemporaryFolder } from '../../platform/temporary-folder.js';
import type { ImportedFile } from '../imported-file.dto.js';
import { DownloadSettings } from '../imports.settings.js';
import { DownloadRepository, WHOLE } from './download.repository.js';
import { type DownloadControls, Fetcher } from './fetcher.js';
import { type DownloadedMonth, MonthDownloadService, type Session } from './month-download.service.js';
import { addMonths, type Month, monthAt, monthsBetween, periodOfMonth } from './month.js';

/** BTS publishes up to three months late. A database with older flights catches up on recent ones only. */
const NEWER_MONTHS = 6;

export interface DownloadOptions extends DownloadControls {
  /** True unless set. */
  weather?: boolean;
}

export interface DownloadResult {
  months: DownloadedMonth[];
  reference: ImportedFile[];
  warnings: string[];
}

/**
 * Gets flights from BTS and their weather from the Iowa Environmental Mesonet, one download at a time for each
 * database. A service that keeps failing ends it with a `ServiceError`; the next goes on from there.
 */
@Injectable()
export class DownloadService implements OnModuleInit {
  constructor(
    private readonly downloader: MonthDownloadService,
    private readonly done: DownloadRepository,
    private readonly flights: FlightRepository,
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly downloadSettings: DownloadSettings,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): Promise<void> {
    return removeAbandonedFolders(this.keptFolder);
  }

  private get keptFolder(): string {
    return path.join(this.settings.home, 'downloads');
  }

  /** Both months are included. */
  async download(from: string, to: string, options: DownloadOptions = {}): Promise<DownloadResult> {
    return this.downloadMonths(monthsBetween(from, to), options);
  }

  /** Downloads each of the last six months, unless its outcomes have already come from a file or a feed. */
  async downloadNewer(options: DownloadOptions = {}): Promise<DownloadResult> {
    const thisMonth = monthAt(this.clock.now());
    const months: Month[] = [];
    for (const month of monthsBetween(addMonths(thisMonth, -NEWER_MONTHS), addMonths(thisMonth, -1))) {
      const { to } = periodOfMonth(month);
      const isOurs = (await this.done.doneParts('bts-flights', month)).has(WHOLE);
      if (isOurs || (await this.flights.summary({ from: to - DAY, to })).withOutcome === 0)
        months.push(month);
    }
    return this.downloadMonths(months, options);
  }

  private downloadMonths(months: Month[], options: DownloadOptions): Promise<DownloadResult> {
    return this.inSession(options, async (session) => {
      const result: DownloadResult = { months: [], reference: [], warnings: [] };
      for (const month of months) {
        result.months.push(await this.downloader.download(month, options.weather ?? true, session));
      }
      if (result.months.every(({ status }) => status === 'unpublished')) return result;
      try {
        result.reference = await this.downloader.airlines(session);
      } catch (error) {
        if (!(error instanceof ServiceError)) throw error;
        result.warnings.push(
          `The airline table, which these months can do without, is missing: ${error.message}`,
        );
      }
      return result;
    });
  }

  private async inSession<Result>(
    { signal, onProgress }: DownloadControls,
    work: (session: Session) => Promise<Result>,
  ): Promise<Result> {
    if (this.settings.offline)
      throw new ConflictError('FLIGHTCAST_OFFLINE is set, which rules out downloads');
    const lock = new SessionLock(this.database.url, 'download');
    let temporary: TemporaryFolder | undefined;
    try {
      if (!(await lock.tryAcquire())) throw new ConflictError('Another download is running on this database');
      // Parts kept in the home folder outlast the process. A container may have no such folder to write to.
      const kept = await mkdir(this.keptFolder, { recursive: true }).then(
        () => this.keptFolder,
        () => undefined,
      );
      temporary = await TemporaryFolder.create(kept);
      const folders = { parts: kept ?? temporary.path, whole: temporary };
      const fetcher = new Fetcher(folders, this.downloadSettings.pauseMs, { signal, onProgress });
      return await work({ fetcher, onProgress });
    } finally {
      await temporary?.remove();
      await lock.release();
    }
  }
}

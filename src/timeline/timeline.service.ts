import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { HOUR, type Instant, MINUTE } from '../aviation/instant.js';
import type { Timeline } from '../aviation/timeline/timeline.js';
import { Mutex } from '../common/mutex.js';
import { BackgroundService } from '../platform/background.service.js';
import { type DataChange, DataChangesService } from '../platform/changes/data-changes.service.js';
import { DataRevisionRepository } from '../platform/changes/data-revision.repository.js';
import { Clock } from '../platform/clock.js';
import { ProcessRole } from '../platform/config/process-role.js';
import { LoadedDays } from './loaded-days.js';
import { TimelineLoaderService } from './timeline-loader.service.js';
import { TimelineSettings } from './timeline.settings.js';

/** An `asOf` this close to now is always in memory, across midnight and through a database outage. */
const LIVE_REACH = 6 * HOUR;
const UPKEEP_MS = 2000;
/** Notifications keep memory current; reading everything again mends whatever they missed. */
const REREAD_MS = 10 * MINUTE;

/** The flights and weather around now, and of other days that callers have lately asked about. */
@Injectable()
export class TimelineService implements OnModuleInit {
  private live: LoadedDays;
  private nextLive?: LoadedDays;
  private past: LoadedDays;
  private lastReread = { at: -Infinity, revision: -1 };
  private readonly pastReads = new Mutex();

  constructor(
    private readonly loader: TimelineLoaderService,
    private readonly changes: DataChangesService,
    private readonly revision: DataRevisionRepository,
    private readonly role: ProcessRole,
    private readonly settings: TimelineSettings,
    private readonly background: BackgroundService,
    private readonly clock: Clock,
  ) {
    this.live = new LoadedDays(loader);
    this.past = new LoadedDays(loader);
  }

  async onModuleInit(): Promise<void> {
    if (!this.role.api) return;
    await this.changes.subscribe((change) => this.follow(change));
    await this.keepUp();
  }

  @Interval(UPKEEP_MS)
  refresh(): void {
    this.background.run('api', 'refresh the timeline', () => this.keepUp());
  }

  /** A promise only when history must be read first. */
  at(asOf: Instant): Timeline | Promise<Timeline> {
    if (this.live.covers(asOf)) return this.live.timeline;
    if (this.past.isOutdated) this.past = new LoadedDays(this.loader);
    return this.past.covers(asOf) ? this.past.timeline : this.readPast(asOf);
  }

  /** One day at a time, so that a batch that spans years cannot outgrow the limit. */
  private readPast(asOf: Instant): Promise<Timeline> {
    return this.pastReads.runExclusive(async () => {
      if (!this.past.covers(asOf) && this.past.size > this.settings.pastRowLimit)
        this.past = new LoadedDays(this.loader);
      const { past } = this;
      await past.cover(asOf);
      return past.timeline;
    });
  }

  private async follow(change: DataChange | undefined): Promise<void> {
    const all = [this.live, this.past, ...(this.nextLive ? [this.nextLive] : [])];
    if (change) await Promise.all(all.map((days) => days.follow(change)));
    else for (const days of all) days.isOutdated = true;
  }

  private async keepUp(): Promise<void> {
    if (!this.live.isOutdated && performance.now() - this.lastReread.at < REREAD_MS)
      return coverAround(this.live, this.clock.now());
    const revision = await this.revision.current();
    if (this.live.isOutdated || revision !== this.lastReread.revision) {
      this.nextLive = new LoadedDays(this.loader);
      await coverAround(this.nextLive, this.clock.now());
      [this.live, this.nextLive] = [this.nextLive, undefined];
      this.past.isOutdated = true;
    }
    this.lastReread = { at: performance.now(), revision };
  }
}

async function coverAround(days: LoadedDays, now: Instant): Promise<void> {
  for (const asOf of [now - LIVE_REACH, now + LIVE_REACH]) {
    if (!days.covers(asOf)) await days.cover(asOf);
  }
}

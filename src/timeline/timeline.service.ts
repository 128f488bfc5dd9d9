import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { DAY, HOUR, type Instant, MINUTE, type Period } from '../aviation/instant.js';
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

/** An `asOf` up to this far ahead is always in memory, across midnight and through a database outage. */
const LIVE_REACH = 6 * HOUR;
/** So is one this far back, since a flight that is still in the air is scored as of its scheduled departure. */
const FOLLOWED_FOR = DAY;
/** Flights are in memory this far ahead, which covers tomorrow's date in every time zone. */
const SCHEDULES_AHEAD = 3 * DAY;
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
    return this.fromPast(
      (days) => days.covers(asOf),
      (days) => days.cover(asOf),
    );
  }

  /** A timeline with the flights that were ever scheduled to leave in the period. It may lack all else. */
  withFlights(period: Period): Timeline | Promise<Timeline> {
    return (
      this.liveWithFlights(period) ??
      this.fromPast(
        (days) => days.holdsFlights(period),
        (days) => days.coverFlights(period),
      )
    );
  }

  /** The same, but only near now, where nothing needs to be read. */
  liveWithFlights(period: Period): Timeline | undefined {
    return this.live.holdsFlights(period) ? this.live.timeline : undefined;
  }

  private fromPast(
    isLoaded: (days: LoadedDays) => boolean,
    load: (days: LoadedDays) => Promise<void>,
  ): Timeline | Promise<Timeline> {
    if (this.past.isOutdated) this.past = new LoadedDays(this.loader);
    if (isLoaded(this.past)) return this.past.timeline;
    // One read at a time, so that a batch that spans years cannot outgrow the limit.
    return this.pastReads.runExclusive(async () => {
      if (!isLoaded(this.past) && this.past.size > this.settings.pastRowLimit)
        this.past = new LoadedDays(this.loader);
      const { past } = this;
      await load(past);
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
  for (const asOf of [now - FOLLOWED_FOR, now, now + LIVE_REACH]) {
    if (!days.covers(asOf)) await days.cover(asOf);
  }
  const ahead = { from: now, to: now + SCHEDULES_AHEAD };
  if (!days.holdsFlights(ahead)) await days.coverFlights(ahead);
}

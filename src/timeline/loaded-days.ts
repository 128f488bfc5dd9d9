import { DAY, type Instant, type Period } from '../aviation/instant.js';
import { spanFor, Timeline } from '../aviation/timeline/timeline.js';
import { Mutex } from '../common/mutex.js';
import type { BulkKind, DataChange } from '../platform/changes/data-changes.service.js';
import type { TimelineLoaderService } from './timeline-loader.service.js';

const KINDS: BulkKind[] = ['flights', 'observations', 'forecasts'];

const dayOf = (instant: Instant) => Math.floor(instant / DAY);

/** A timeline that grows by whole UTC days and follows changes to them. */
export class LoadedDays {
  readonly timeline = new Timeline();
  /** A change could not be followed, so it should be replaced. */
  isOutdated = false;
  private readonly held = {
    flights: new Set<number>(),
    observations: new Set<number>(),
    forecasts: new Set<number>(),
  };
  private readonly covered = new Set<number>();
  private rowsRead = 0;
  /** Reads take turns, so that an older version of a row never overwrites a newer one. */
  private readonly reads = new Mutex();

  constructor(private readonly loader: TimelineLoaderService) {}

  /** Roughly its size in rows. An empty day counts for a little, so that asking about many is bounded too. */
  get size(): number {
    return this.rowsRead + 100 * this.held.flights.size;
  }

  covers(asOf: Instant): boolean {
    return this.covered.has(dayOf(asOf));
  }

  /** Loads what queries on the day of `asOf` read. */
  cover(asOf: Instant): Promise<void> {
    const asOfDay = dayOf(asOf);
    const span = spanFor({ from: asOfDay * DAY, to: (asOfDay + 1) * DAY });
    return this.reads.runExclusive(async () => {
      for (const kind of KINDS) await this.load(kind, span[kind]);
      this.covered.add(asOfDay);
    });
  }

  holdsFlights({ from, to }: Period): boolean {
    for (let day = dayOf(from); day * DAY < to; day++) if (!this.held.flights.has(day)) return false;
    return true;
  }

  /** Loads the flights that were ever scheduled to leave in the period. */
  coverFlights(period: Period): Promise<void> {
    return this.reads.runExclusive(() => this.load('flights', period));
  }

  follow(change: DataChange): Promise<void> {
    return this.reads.runExclusive(async () => {
      for (const day of this.held[change.kind]) {
        const slice = {
          ...change,
          from: Math.max(change.from, day * DAY),
          to: Math.min(change.to, (day + 1) * DAY),
        };
        await this.loader.read(this.timeline, slice).catch((error: unknown) => {
          this.isOutdated = true;
          throw error;
        });
      }
    });
  }

  private async load(kind: BulkKind, { from, to }: Period): Promise<void> {
    for (let day = dayOf(from); day * DAY < to; day++) {
      if (this.held[kind].has(day)) continue;
      this.rowsRead += await this.loader.read(this.timeline, { kind, from: day * DAY, to: (day + 1) * DAY });
      this.held[kind].add(day);
    }
  }
}

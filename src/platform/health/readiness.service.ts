import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';

const WATCH_MS = 100;

/** Says why the process cannot do its job, or nothing when it can. It reads memory only. */
type ReadinessCheck = () => string | undefined;

/** Whether this process should be sent work, for `/health/ready` and gRPC health. */
@Injectable()
export class ReadinessService {
  private isDraining = false;
  private readonly watchers = new Set<() => void>();
  private readonly checks = new Map<string, ReadinessCheck>([
    ['process', () => (this.isDraining ? 'Shutting down' : undefined)],
  ]);

  register(name: string, check: ReadinessCheck): void {
    this.checks.set(name, check);
  }

  startDraining(): void {
    this.isDraining = true;
  }

  report(): { name: string; problem: string | undefined }[] {
    return [...this.checks].map(([name, check]) => ({ name, problem: check() }));
  }

  /** Tells `listener` now and of each change. The returned function looks a last time and stops. */
  watch(listener: (isReady: boolean) => void): () => void {
    let wasReady: boolean | undefined;
    const look = () => {
      const isReady = this.report().every(({ problem }) => problem === undefined);
      if (isReady !== wasReady) listener((wasReady = isReady));
    };
    look();
    this.watchers.add(look);
    return () => {
      this.watchers.delete(look);
      look();
    };
  }

  @Interval(WATCH_MS)
  updateWatchers(): void {
    for (const update of this.watchers) update();
  }
}

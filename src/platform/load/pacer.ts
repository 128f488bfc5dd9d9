/** This many may always wait, however slow the processor: a few callers with large batches are not overload. */
const FEWEST_WAITING = 32;
/** Without this limit, a steady stream of new connections would stop all bulk work. */
const MOST_SKIPPED_TURNS = 32;

/** Undefined if the thread that the work needs can take more. Otherwise a promise, never rejected, for when it can. */
export type Backlog = () => Promise<unknown> | undefined;

/**
 * Lets one piece of bulk work start in each turn of the event loop. Turns then stay short, so small calls and new
 * connections get through, and the backlog waits here, where it can be seen.
 */
export class Pacer {
  private readonly waiting: { sinceMs: number; backlog?: Backlog; start: () => void }[] = [];
  private shouldSkip = false;
  private skippedTurns = 0;

  constructor(private readonly longestWaitMs: number) {}

  get isBehind(): boolean {
    const { waiting } = this;
    return waiting.length > FEWEST_WAITING && performance.now() - waiting[0]!.sinceMs > this.longestWaitMs;
  }

  turn(backlog?: Backlog): Promise<void> {
    if (this.waiting.length === 0) setImmediate(() => this.takeTurn());
    return new Promise((start) => this.waiting.push({ sinceMs: performance.now(), backlog, start }));
  }

  /** Leaves this turn to others. */
  skipTurn(): void {
    this.shouldSkip = true;
  }

  private takeTurn(): void {
    const skips = this.shouldSkip && this.skippedTurns < MOST_SKIPPED_TURNS;
    this.shouldSkip = false;
    this.skippedTurns = skips ? this.skippedTurns + 1 : 0;
    if (skips) return void setImmediate(() => this.takeTurn());
    const backlog = this.waiting[0]!.backlog?.();
    if (backlog) void backlog.then(() => this.startNext());
    else this.startNext();
  }

  private startNext(): void {
    this.waiting.shift()!.start();
    if (this.waiting.length > 0) setImmediate(() => this.takeTurn());
  }
}

/** So many may always wait, however slow the processor: a few callers with large batches are no overload. */
const FEWEST_WAITING = 32;
/** Or a steady stream of new connections would stop all bulk work. */
const MOST_SKIPPED_TURNS = 32;

/**
 * Lets one piece of bulk work start in each turn of the event loop. Turns then stay short, so small calls and new
 * connections get through, and the backlog waits here, where it can be seen.
 */
export class Pacer {
  private readonly waiting: { sinceMs: number; start: () => void }[] = [];
  private shouldSkip = false;
  private skippedTurns = 0;

  constructor(private readonly longestWaitMs: number) {}

  get isBehind(): boolean {
    const { waiting } = this;
    return waiting.length > FEWEST_WAITING && performance.now() - waiting[0]!.sinceMs > this.longestWaitMs;
  }

  turn(): Promise<void> {
    if (this.waiting.length === 0) setImmediate(() => this.startNext());
    return new Promise((start) => this.waiting.push({ sinceMs: performance.now(), start }));
  }

  /** Leaves this turn to others. */
  skipTurn(): void {
    this.shouldSkip = true;
  }

  private startNext(): void {
    this.skippedTurns = this.shouldSkip && this.skippedTurns < MOST_SKIPPED_TURNS ? this.skippedTurns + 1 : 0;
    this.shouldSkip = false;
    if (this.skippedTurns === 0) this.waiting.shift()!.start();
    if (this.waiting.length > 0) setImmediate(() => this.startNext());
  }
}

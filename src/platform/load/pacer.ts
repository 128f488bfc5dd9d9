/** So many may always wait, however slow the processor: a few callers with large batches are no overload. */
const FEWEST_WAITING = 32;

/**
 * Lets one piece of bulk work start in each turn of the event loop. Turns then stay short, so small calls and new
 * connections get through, and the backlog waits here, where it can be seen.
 */
export class Pacer {
  private readonly waiting: { sinceMs: number; start: () => void }[] = [];

  constructor(private readonly longestWaitMs: number) {}

  get isBehind(): boolean {
    const { waiting } = this;
    return waiting.length > FEWEST_WAITING && performance.now() - waiting[0]!.sinceMs > this.longestWaitMs;
  }

  turn(): Promise<void> {
    if (this.waiting.length === 0) setImmediate(() => this.startNext());
    return new Promise((start) => this.waiting.push({ sinceMs: performance.now(), start }));
  }

  private startNext(): void {
    this.waiting.shift()!.start();
    if (this.waiting.length > 0) setImmediate(() => this.startNext());
  }
}

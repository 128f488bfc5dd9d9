export const SAMPLE_MS = 50;
/** One stall, such as a collection or a busy neighbour, is no overload: the delay has to last. */
const SLOW_SAMPLES_BEFORE_SHEDDING = 3;
const SLOW_MS_BEFORE_SHEDDING = 1000;
/** Fewer calls than this are not what holds the event loop up, and refusing them would not help. */
const FEWEST_ADMITTED = 16;
/** Refusals cost time too. Without a floor, a crowd of callers would leave no time for anything else. */
const SMALLEST_ADMITTED_SHARE = 0.1;
const RECOVERY_FACTOR = 1.25;
const LIMIT_OUT_OF_REACH = 100_000;

/**
 * Calls that outrun the processor wait in socket buffers, where they cannot be counted, but they show as
 * long turns of the event loop. While turns stay too long, only as many calls are admitted between two
 * samples as fit in the longest acceptable turn.
 */
export class TurnBudget {
  private limit = Infinity;
  private offered = 0;
  private slowSamples = 0;
  private slowMs = 0;

  constructor(private readonly longestTurnMs: number) {}

  admit(): boolean {
    return ++this.offered <= this.limit;
  }

  /** `elapsedMs` is the time since the last sample. */
  sample(elapsedMs: number): void {
    const { offered } = this;
    const delayMs = elapsedMs - SAMPLE_MS;
    const isSlow = delayMs > this.longestTurnMs && offered > FEWEST_ADMITTED;
    this.offered = 0;
    this.slowSamples = isSlow ? this.slowSamples + 1 : 0;
    this.slowMs = isSlow ? this.slowMs + elapsedMs : 0;
    const hasLasted =
      this.slowSamples >= SLOW_SAMPLES_BEFORE_SHEDDING && this.slowMs >= SLOW_MS_BEFORE_SHEDDING;
    if (hasLasted || (isSlow && this.limit < Infinity)) {
      const fitting = (Math.min(offered, this.limit) * this.longestTurnMs) / elapsedMs;
      this.limit = Math.max(FEWEST_ADMITTED, offered * SMALLEST_ADMITTED_SHARE, fitting);
    } else {
      this.limit = this.limit > LIMIT_OUT_OF_REACH ? Infinity : this.limit * RECOVERY_FACTOR;
    }
  }
}

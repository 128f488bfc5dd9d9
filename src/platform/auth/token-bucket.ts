/** Allows `perSecond` calls a second on average, and as many at once after a quiet second. */
export class TokenBucket {
  private tokens = 0;
  private filledAtMs = -Infinity;

  constructor(readonly perSecond: number) {}

  tryConsume(nowMs: number): boolean {
    const earned = ((nowMs - this.filledAtMs) / 1000) * this.perSecond;
    this.tokens = Math.min(this.perSecond, this.tokens + earned);
    this.filledAtMs = nowMs;
    if (this.tokens < 1) return false;
    this.tokens -= 1;
    return true;
  }
}

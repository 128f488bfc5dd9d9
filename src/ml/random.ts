/** A 32-bit seed for the part of the work that `key` numbers. Results then do not depend on which thread does it. */
export function deriveSeed(seed: number, key: number): number {
  return mix(mix(seed + 0x7f4a7c15) + Math.imul(key + 1, 0x9e3779b9));
}

function mix(value: number): number {
  let bits = value | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

/** SplitMix32: the same seed gives the same numbers on every machine. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = mix(seed) | 0;
  }

  /** In [0, 1). */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return mix(this.state) / 2 ** 32;
  }

  /** A whole number in [0, limit). */
  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  /** In place. */
  shuffle<T extends { length: number; [index: number]: number }>(values: T): T {
    for (let i = values.length - 1; i > 0; i--) {
      const other = this.below(i + 1);
      const value = values[i]!;
      values[i] = values[other]!;
      values[other] = value;
    }
    return values;
  }
}

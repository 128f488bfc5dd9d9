/** Four 32-bit integers. Unused ones are 0. */
export type CacheKey = readonly [number, number, number, number];

const KEY_WORDS = 4;
const BYTES = 4 * 2 ** 20;

/**
 * Caches some columns of a feature row by key. It is an open-addressing hash table over typed arrays, because a `Map`
 * of arrays costs more in cache misses and garbage than most features do. When full, it is emptied.
 */
export class FeatureCache {
  /** `keys` and `values` view one buffer. An entry is `KEY_WORDS` integers followed by one float for each column. */
  private readonly keys: Int32Array;
  private readonly values: Float32Array;
  /** The offset of each slot's entry. Entries start at 1, so 0 marks a free slot. At most half are in use. */
  private readonly slots: Int32Array;
  private end = 1;

  constructor(
    private readonly columns: Int32Array,
    capacity = Math.floor(BYTES / 4 / (KEY_WORDS + columns.length)),
  ) {
    this.keys = new Int32Array(1 + capacity * (KEY_WORDS + columns.length));
    this.values = new Float32Array(this.keys.buffer);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity)));
  }

  /** Copies the key's values into the row at `offset`. Returns false if the key is not cached. */
  load(key: CacheKey, rows: Float32Array, offset: number): boolean {
    const { values, columns } = this;
    const entry = this.slots[this.slotOf(key)]!;
    if (entry === 0) return false;
    for (let i = 0; i < columns.length; i++) rows[offset + columns[i]!] = values[entry + KEY_WORDS + i]!;
    return true;
  }

  store(key: CacheKey, rows: Float32Array, offset: number): void {
    const { keys, values, columns, slots } = this;
    if (this.end === keys.length) {
      slots.fill(0);
      this.end = 1;
    }
    const entry = (slots[this.slotOf(key)] = this.end);
    for (let i = 0; i < KEY_WORDS; i++) keys[entry + i] = key[i]!;
    for (let i = 0; i < columns.length; i++) values[entry + KEY_WORDS + i] = rows[offset + columns[i]!]!;
    this.end += KEY_WORDS + columns.length;
  }

  /** The key's own slot, or else the free one where it belongs. */
  private slotOf(key: CacheKey): number {
    const { keys, slots } = this;
    let hash = 0;
    for (let i = 0; i < KEY_WORDS; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ key[i]!, 0x9e3779b1);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= slots.length - 1;
      const entry = slots[slot]!;
      let same = 0;
      while (same < KEY_WORDS && keys[entry + same] === key[same]) same++;
      if (entry === 0 || same === KEY_WORDS) return slot;
    }
  }
}

/** The code of a key that a vocabulary does not hold. */
export const UNSEEN_CODE = -1;

/** Numbers distinct keys from 0, in order of first appearance. `keys[code]` gives a key back. */
export class Vocabulary<Key = string> {
  private readonly codes: Map<Key, number>;

  /** A vocabulary that was restored with a model must keep its codes, so it is made with `grows` off. */
  constructor(
    readonly keys: Key[] = [],
    private readonly grows = true,
  ) {
    this.codes = new Map(keys.map((key, code) => [key, code]));
  }

  /** Looks a key up without adding it. */
  codeOf(key: Key): number {
    return this.codes.get(key) ?? UNSEEN_CODE;
  }

  /** Like `codeOf`, but a new key is added if the vocabulary grows. */
  encode(key: Key): number {
    const code = this.codeOf(key);
    if (code !== UNSEEN_CODE || !this.grows) return code;
    this.codes.set(key, this.keys.length);
    return this.keys.push(key) - 1;
  }
}

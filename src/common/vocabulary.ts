export const UNSEEN_CODE = -1;

/** The keys of one column. A key's code is its place in `keys`. */
export class Vocabulary {
  private readonly codes: Map<string, number>;

  constructor(
    readonly keys: string[],
    private readonly grows: boolean,
  ) {
    this.codes = new Map(keys.map((key, code) => [key, code]));
  }

  codeOf(key: string): number {
    const code = this.codes.get(key);
    if (code !== undefined) return code;
    if (!this.grows) return UNSEEN_CODE;
    this.codes.set(key, this.keys.length);
    return this.keys.push(key) - 1;
  }
}

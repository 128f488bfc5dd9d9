/** Runs tasks one after another, whether or not earlier ones failed. */
export class Mutex {
  private last: Promise<unknown> = Promise.resolve();

  runExclusive<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(task);
    this.last = result.catch(() => undefined);
    return result;
  }

  /** Resolves once the tasks given so far have ended. */
  async waitForUnlock(): Promise<void> {
    await this.last;
  }
}

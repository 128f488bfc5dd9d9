import { countUpTo } from '../../common/sorted.js';

/** Items in time order, at most one for each time. */
export class TimeSeries<Item> {
  readonly times: number[] = [];
  readonly items: Item[] = [];

  put(time: number, item: Item): void {
    const end = countUpTo(this.times, time);
    if (this.times[end - 1] === time) {
      this.items[end - 1] = item;
    } else {
      this.times.splice(end, 0, time);
      this.items.splice(end, 0, item);
    }
  }

  /** Removes the items in [`from`, `to`). Times are whole numbers. */
  remove(from: number, to: number): void {
    const start = countUpTo(this.times, from - 1);
    const count = countUpTo(this.times, to - 1) - start;
    this.times.splice(start, count);
    this.items.splice(start, count);
  }

  /**
   * The items in (`after`, `upTo`], oldest first. Of those up to `neededAfter`, only the newest item of all is kept.
   */
  latest(after: number, upTo: number, neededAfter: number): Item[] {
    const { times } = this;
    const end = countUpTo(times, upTo);
    if (end === 0 || times[end - 1]! <= after) return [];
    let start = end - 1;
    while (start > 0 && times[start - 1]! > Math.max(after, neededAfter)) start--;
    return this.items.slice(start, end);
  }
}

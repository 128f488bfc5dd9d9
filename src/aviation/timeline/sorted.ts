/** How many of the ascending `values` are at most `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle]! <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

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

  /** The items after `after` and up to `upTo`. */
  between(after: number, upTo: number): Item[] {
    return this.items.slice(countUpTo(this.times, after), countUpTo(this.times, upTo));
  }
}

export function getOrCreate<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

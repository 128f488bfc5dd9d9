import type { Instant } from '../../aviation/instant.js';
import { timeOf } from '../../aviation/reports/report.js';
import { monthsOf } from '../../platform/database/bulk/months.js';
import { InputError } from '../../platform/errors.js';
import { MAX_SPARSE_MONTHS, MIN_ROWS_PER_MONTH } from '../limits.js';
import type { Batch } from './row-collector.js';

/** Refuses a file of a few rows strewn over the decades, before each month gets a partition. Real history is dense. */
export class MonthSpread {
  private readonly months = new Set<Instant>();

  /** `rowsRead` counts the whole file so far, this batch included. */
  add({ flights, news, observations, forecasts }: Batch, rowsRead: number): void {
    const departures = flights.map(({ scheduledDeparture }) => scheduledDeparture);
    const dates = news.map(({ item }) => item.facts.scheduledDeparture ?? Date.parse(item.date));
    for (const times of [departures, dates, observations.map(timeOf), forecasts.map(timeOf)]) {
      for (const month of monthsOf(times)) this.months.add(month);
    }
    const { size } = this.months;
    if (size <= MAX_SPARSE_MONTHS || rowsRead >= size * MIN_ROWS_PER_MONTH) return;
    throw new InputError(
      `${rowsRead.toLocaleString('en-US')} rows lie in ${size} different months. The limit is ${MAX_SPARSE_MONTHS} months ` +
        `for a file with fewer than ${MIN_ROWS_PER_MONTH} rows a month. Check the dates, or split the file.`,
    );
  }
}

import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { requirePast } from '../../aviation/future.js';
import type { Instant } from '../../aviation/instant.js';
import { type Forecast, type Observation, ReportError, timeOf } from '../../aviation/reports/report.js';
import { Clock } from '../../platform/clock.js';
import { refuseTooManyMonths } from '../../platform/database/bulk/months.js';
import { ServiceError } from '../../platform/http/outbound.js';
import { loggerFor } from '../../platform/logging/logger.js';
import { MetricsService } from '../../platform/metrics/metrics.service.js';
import { ForecastRepository } from '../reports/forecast.repository.js';
import { ObservationRepository } from '../reports/observation.repository.js';
import { forecastOfEntry, observationOfEntry } from './aviationweather-json.js';
import type { Product } from './weather-client.service.js';

/** A few unreadable reports are normal. A reply of this many and no other means that the format has changed. */
const UNREADABLE_REPLY_ENTRIES = 10;
const log = loggerFor('weather');

export function unreadableReply(entries: number): ServiceError {
  const what =
    entries === 1
      ? 'one entry, which is no readable report'
      : `${entries} entries, and none is a readable report`;
  return new ServiceError(`The weather service sent ${what}`, 200);
}

/** Stores the entries of the live service. */
@Injectable()
export class FeedIntakeService {
  private readonly reports: Counter;

  constructor(
    private readonly observations: ObservationRepository,
    private readonly forecasts: ForecastRepository,
    metrics: MetricsService,
    private readonly clock: Clock,
  ) {
    this.reports = metrics.counter({
      name: 'flightcast_weather_reports_total',
      help: 'Reports from the live weather service.',
      labelNames: ['product', 'outcome'],
    });
  }

  /** Resolves with the time of the newest report. */
  async store(product: Product, entries: unknown[]): Promise<Instant | undefined> {
    const observations = product === 'metar' ? this.readable(entries, observationOfEntry) : [];
    const forecasts = product === 'taf' ? this.readable(entries, forecastOfEntry) : [];
    const times = [...observations, ...forecasts].map(timeOf);
    this.reports.inc({ product, outcome: 'unreadable' }, entries.length - times.length);
    if (times.length === 0 && entries.length >= UNREADABLE_REPLY_ENTRIES)
      throw unreadableReply(entries.length);
    refuseTooManyMonths(times, 'reports');
    const { stored, duplicates } = await (product === 'metar'
      ? this.observations.upsert(observations)
      : this.forecasts.upsert(forecasts));
    this.reports.inc({ product, outcome: 'stored' }, stored);
    this.reports.inc({ product, outcome: 'duplicate' }, duplicates);
    return times.length > 0 ? times.reduce((a, b) => Math.max(a, b)) : undefined;
  }

  private readable<Report extends Observation | Forecast>(
    entries: unknown[],
    decode: (entry: unknown) => Report,
  ): Report[] {
    return entries.flatMap((entry) => {
      try {
        return requirePast(decode(entry), this.clock.now());
      } catch (error) {
        if (!(error instanceof ReportError)) throw error;
        log.debug({ reason: error.message }, 'Passed over a report');
        return [];
      }
    });
  }
}

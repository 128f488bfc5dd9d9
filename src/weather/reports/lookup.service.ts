import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { DAY, formatInstant, HOUR, type Instant } from '../../aviation/instant.js';
import type { Forecast, Observation } from '../../aviation/reports/report.js';
import { parseDateTime } from '../../aviation/time/date-time.js';
import { Clock } from '../../platform/clock.js';
import { InputError } from '../../platform/errors.js';
import { pageOf } from '../../platform/http/paging.dto.js';
import { WatchedAirportsService } from '../watched-airports.service.js';
import { ForecastRepository } from './forecast.repository.js';
import type { WeatherPage, WeatherQuery } from './lookup.dto.js';
import { ObservationRepository } from './observation.repository.js';
import { forecastDto, observationDto } from './report.dto.js';

const OLDEST_VALID_FORECAST_MS = 2 * DAY;

/** Shows stored weather as it was known at some time. */
@Injectable()
export class LookupService {
  constructor(
    private readonly observations: ObservationRepository,
    private readonly forecasts: ForecastRepository,
    private readonly directory: DirectoryService,
    private readonly watched: WatchedAirportsService,
    private readonly clock: Clock,
  ) {}

  async find(query: WeatherQuery): Promise<WeatherPage> {
    const { stations, timeZone } = this.placeOf(query);
    const asOf = query.asOf === undefined ? this.clock.now() : instantOf(query.asOf, timeZone);
    const found: Observation[] = [];
    const period = { from: asOf - query.hours * HOUR, to: asOf + 1 };
    for await (const batch of this.observations.stream(period, stations)) found.push(...batch);
    const shown = found.reverse().slice(query.offset, query.offset + query.limit);
    const forecast = stations && (await this.latestForecast(stations, asOf));
    return {
      asOf: formatInstant(asOf),
      ...pageOf([shown.map(observationDto), found.length], query),
      forecast: forecast && forecast.validTo > asOf ? forecastDto(forecast) : null,
    };
  }

  private placeOf({ airport, station, asOf }: WeatherQuery): {
    stations?: readonly string[];
    timeZone: string;
  } {
    const directory = this.directory.current;
    if (station !== undefined) {
      if (airport !== undefined) throw new InputError('Give either airport or station, not both', 'station');
      const found = directory.station(station);
      if (!found) throw new InputError(`station "${station}" is not known`, 'station');
      return { stations: [found.id], timeZone: 'UTC' };
    }
    if (airport === undefined) return { timeZone: 'UTC' };
    const found = directory.find(airport);
    if (!found) throw new InputError(`airport "${airport}" is not known`, 'airport');
    if (asOf === undefined) this.watched.note(found);
    return found;
  }

  private async latestForecast(stations: readonly string[], asOf: Instant): Promise<Forecast | undefined> {
    let latest: Forecast | undefined;
    const period = { from: asOf - OLDEST_VALID_FORECAST_MS, to: asOf + 1 };
    for await (const batch of this.forecasts.stream(period, stations)) latest = batch.at(-1);
    return latest;
  }
}

function instantOf(text: string, timeZone: string): Instant {
  const parsed = parseDateTime(text, timeZone);
  if ('problem' in parsed) throw new InputError(`asOf ${parsed.problem}`, 'asOf');
  return parsed.instant;
}

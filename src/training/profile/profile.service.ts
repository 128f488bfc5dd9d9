import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { getOrCreate } from '../../common/maps.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { InputError } from '../../platform/errors.js';
import { requestedPeriod } from '../experiments/choices.js';
import type { DelayRate, DelayRates, Profile, ProfileQuery } from './profile.dto.js';
import { type DelayCounts, ProfileRepository } from './profile.repository.js';
import { countDelaysByWeather } from './weather-rates.js';

const WEATHER_SAMPLE_FLIGHTS = 20_000;

function ratesOf(groupCounts: DelayCounts[]): DelayRates[] {
  const groups = new Map<string, DelayRate[]>();
  for (const { by, ...counts } of groupCounts)
    getOrCreate(groups, by, () => []).push({ ...counts, rate: counts.delayed / counts.flights });
  return [...groups].map(([by, values]) => ({ by, values }));
}

/** What the stored history holds up to now, before anything is trained on it. */
@Injectable()
export class ProfileService {
  constructor(
    private readonly database: Database,
    private readonly directories: DirectoryService,
    private readonly profiles: ProfileRepository,
    private readonly clock: Clock,
  ) {}

  async profile({ thresholdMinutes, ...dates }: ProfileQuery): Promise<Profile> {
    const period = requestedPeriod(dates);
    for (const end of ['from', 'to'] as const) {
      if (Number.isNaN(period[end])) throw new InputError(`${end} must be a date such as 2024-09-01`, end);
    }
    if (period.from >= period.to) throw new InputError('to must not be before from', 'to');
    return this.database.transaction(
      async (transaction) => {
        const now = this.clock.now();
        const past = { from: period.from, to: Math.min(period.to, now) };
        const scope = { period: past, thresholdMinutes, now };
        const stored = this.profiles.in(transaction);
        const directory = await this.directories.read(transaction);
        const byPlace = await stored.byPlace(scope);
        const codes = new Set(byPlace.filter(({ by }) => by !== 'carrier').map(({ value }) => value));
        const airports = [...codes].flatMap((code) => directory.find(code) ?? []);
        const total = (count: 'flights' | 'delayed') =>
          byPlace.reduce((sum, counts) => sum + (counts.by === 'origin' ? counts[count] : 0), 0);
        const every = Math.max(1, Math.round(total('flights') / WEATHER_SAMPLE_FLIGHTS));
        return {
          thresholdMinutes,
          flights: await stored.table('flights', past),
          observations: await stored.table('observations', past),
          ...(await stored.outcomes(past)),
          arrived: total('flights'),
          delayed: total('delayed'),
          causes: await stored.causes(scope),
          delayRates: ratesOf([
            ...byPlace,
            ...(await stored.byLocalTime(scope, airports)),
            ...countDelaysByWeather(await stored.weatherSample(scope, airports, every)),
          ]),
        };
      },
      { snapshot: true },
    );
  }
}

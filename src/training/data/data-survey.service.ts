import { Injectable } from '@nestjs/common';
import { DAY, formatInstant, type Instant, type Period } from '../../aviation/instant.js';
import { needsCauses } from '../../aviation/labels/labels.js';
import { FlightRepository, type FlightSummary } from '../../flights/flight.repository.js';
import { Clock } from '../../platform/clock.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ConflictError } from '../../platform/errors.js';
import { requestedPeriod } from '../experiments/choices.js';
import type { Experiment } from '../experiments/experiment.js';

const MIN_FLIGHTS = 100;

export interface Survey extends FlightSummary {
  period: Period;
  /** An arrival after this is not believed. */
  now: Instant;
}

/** Counts what an experiment has to work with, and refuses it if that cannot be enough. */
@Injectable()
export class DataSurveyService {
  constructor(
    private readonly flights: FlightRepository,
    private readonly clock: Clock,
  ) {}

  async of(experiment: Experiment, transaction: Transaction, now = this.clock.now()): Promise<Survey> {
    const period = await this.periodOf(experiment, transaction, now);
    const summary = await this.flights.in(transaction).summary(period);
    if (summary.withOutcome < MIN_FLIGHTS) throw await this.tooFew(experiment, summary, transaction);
    const { rule } = experiment.label;
    if (needsCauses(rule) && summary.withCauses === 0) {
      throw new ConflictError(
        `label.rule ${rule} needs delay causes, and none of the ${summary.count} flights has them. ` +
          'Import files with the columns WEATHER_DELAY and NAS_DELAY, or use the rule any',
        'label.rule',
      );
    }
    return { ...summary, period, now };
  }

  private async periodOf(experiment: Experiment, transaction: Transaction, now: Instant): Promise<Period> {
    const { from, to } = requestedPeriod(experiment.data);
    const last = await this.flights.in(transaction).lastFlown(now, { from, to });
    if (last === undefined) return { from, to: Math.min(to, now) };
    const { recentDays = Infinity } = experiment.data;
    return { from: Math.max(from, last + 1 - recentDays * DAY), to: last + 1 };
  }

  private async tooFew({ data }: Experiment, found: FlightSummary, transaction: Transaction): Promise<Error> {
    const { count, firstDeparture, lastDeparture } = await this.flights.in(transaction).summary();
    if (count === 0) return new ConflictError('There are 0 flights to train on. Import some first');
    const counts = `Training needs at least ${MIN_FLIGHTS} flights with an arrival delay, and found ${found.withOutcome}`;
    const limits = (['from', 'to', 'recentDays'] as const).filter((key) => data[key] !== undefined);
    if (limits.length === 0 || found.count === count) return new ConflictError(`${counts} among ${count}`);
    const keys = limits.map((key) => `data.${key}`);
    const stored = `${count} are stored, from ${formatInstant(firstDeparture!)} to ${formatInstant(lastDeparture!)}`;
    return new ConflictError(`${counts} within ${keys.join(' and ')}. ${stored}`, keys[0]);
  }
}

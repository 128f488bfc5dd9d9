import { Injectable } from '@nestjs/common';
import { ALL_INPUTS } from '../../aviation/features/availability.js';
import { DAY, formatInstant, type Period } from '../../aviation/instant.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { Clock } from '../../platform/clock.js';
import { isDatabaseOutage } from '../../platform/database/outage.js';
import { asDiskFull } from '../../platform/disk.js';
import { messageOf } from '../../platform/errors.js';
import { BacktestService } from '../backtest.service.js';
import { ModelRegistryService } from '../model-registry.service.js';
import { qualityOf } from '../quality.dto.js';
import { flightsEnd, type ModelVersion } from '../versions/model-version.entity.js';
import type { Model } from '../versions/model.entity.js';
import { ModelRepository, type VersionKey } from '../versions/model.repository.js';
import { type Comparison, describeComparison, isNoWorse } from './comparison.dto.js';

const RECENT = 28 * DAY;
const MOST_FLIGHTS = 30_000;
const FEWEST_FLIGHTS = 100;
/** A comparison needs this many delayed flights, and this many on time. */
const FEWEST_PER_CLASS = 10;

export interface Verdict {
  action: 'promoted' | 'rejected' | 'held';
  reason: string;
  comparison: Comparison | null;
}

function targetOf({ summary }: ModelVersion): string {
  const { rule, thresholdMinutes, otherDelays } = summary.target;
  return `"${rule}" delays of ${thresholdMinutes} minutes${otherDelays === 'drop' ? ' with other delays dropped' : ''}`;
}

/** Compares a candidate with the serving version. One that cannot be compared is held, never promoted. */
@Injectable()
export class ComparisonService {
  constructor(
    private readonly registry: ModelRegistryService,
    private readonly backtests: BacktestService,
    private readonly flights: FlightRepository,
    private readonly models: ModelRepository,
    private readonly clock: Clock,
  ) {}

  async evaluate(key: VersionKey, { servingVersion, pinned }: Model): Promise<Verdict> {
    const candidate = await this.models.getVersion(key);
    const serving = await this.models.getVersion({ name: key.name, version: servingVersion });
    const held = (why: string, comparison: Comparison | null = null): Verdict => ({
      action: 'held',
      reason: `${why}. To serve it: flightcast promote ${key.name} ${key.version}`,
      comparison,
    });
    if (targetOf(candidate) !== targetOf(serving)) {
      return held(
        `It predicts ${targetOf(candidate)}, but version ${servingVersion} predicts ${targetOf(serving)}`,
      );
    }

    let comparison: Comparison | undefined;
    try {
      comparison = await this.compare(candidate, serving);
    } catch (error) {
      if (isDatabaseOutage(error) || asDiskFull(error)) throw error;
      return held(`It could not be compared: ${messageOf(error)}`);
    }
    if (!comparison) {
      return held(`Too few flights are later than all that it and version ${servingVersion} were trained on`);
    }
    const figures = `version ${servingVersion} on ${comparison.serving.rows} recent flights: ${describeComparison(comparison)}`;
    if (!isNoWorse(comparison)) return { action: 'rejected', reason: `Worse than ${figures}`, comparison };
    if (pinned) return held(`The model is pinned, though this is no worse than ${figures}`, comparison);
    return { action: 'promoted', reason: `No worse than ${figures}`, comparison };
  }

  private async compare(candidate: ModelVersion, serving: ModelVersion): Promise<Comparison | undefined> {
    const period = await this.unseenPeriod([candidate, serving]);
    if (!period) return undefined;
    const plan = { period, mostFlights: MOST_FLIGHTS, like: serving.summary, availability: ALL_INPUTS };
    const { outcomes, results } = await this.registry.using(candidate, (first) =>
      this.registry.using(serving, (second) => this.backtests.run([first, second], plan)),
    );
    const labels = outcomes.filter((outcome) => outcome !== null).map(Number);
    const delayed = labels.filter(Boolean).length;
    if (labels.length < FEWEST_FLIGHTS || Math.min(delayed, labels.length - delayed) < FEWEST_PER_CLASS) {
      return undefined;
    }
    const quality = ({ summary }: ModelVersion, index: number) => {
      const probabilities = results[index]!.probabilities.filter((_, row) => outcomes[row] !== null);
      return qualityOf(labels, probabilities, summary.decisionThreshold);
    };
    const [from, to] = [formatInstant(period.from), formatInstant(period.to)];
    return { from, to, candidate: quality(candidate, 0), serving: quality(serving, 1) };
  }

  private async unseenPeriod(versions: ModelVersion[]): Promise<Period | undefined> {
    const last = await this.flights.lastFlown(this.clock.now());
    const trainedTo = Math.max(...versions.map((version) => flightsEnd(version, 'trainedTo')));
    if (last === undefined || last <= trainedTo) return undefined;
    // Departures are whole minutes, so adding a second leaves out the last trained flight and takes in the last
    // flown.
    return { from: Math.max(trainedTo, last - RECENT) + 1000, to: last + 1000 };
  }
}

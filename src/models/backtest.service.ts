import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../airports/directory.service.js';
import { type Availability, drawLeadMinutes } from '../aviation/features/availability.js';
import { plannedFlightOf } from '../aviation/features/planned-flight.js';
import { queryAsKnown } from '../aviation/features/query-as-known.js';
import { type FeatureQuery, queryAhead } from '../aviation/features/query.js';
import { hasLanded } from '../aviation/future.js';
import type { Period } from '../aviation/instant.js';
import { wasCalm } from '../aviation/labels/calm.js';
import { type FlightOutcome, isDelayed, needsWeather } from '../aviation/labels/labels.js';
import { FlightRepository } from '../flights/flight.repository.js';
import { Random } from '../ml/random.js';
import { Clock } from '../platform/clock.js';
import { TimelineLoaderService } from '../timeline/timeline-loader.service.js';
import type { LoadedModel } from './loaded-model.js';
import type { VersionSummary } from './versions/version-summary.dto.js';

/** Rows of work between two pauses for the requests of this process. */
const SLICE_ROWS = 500;

export interface BacktestPlan {
  /** By scheduled departure. */
  period: Period;
  /** Where there are more, this many are drawn. */
  mostFlights: number;
  /** The version whose label and lead times are used. */
  like: VersionSummary;
  availability: Availability;
  /** Lead times to draw from, in place of the whole range of `like`. */
  leads?: Float32Array;
}

export interface Backtest {
  queries: FeatureQuery[];
  outcomes: (boolean | null)[];
  /** For each model: its raw rows, one after another, and their probabilities. */
  results: { rows: Float32Array; probabilities: Float32Array }[];
}

/** Null for a flight that the model's training would have left out. */
export function labelFor(
  { target }: VersionSummary,
  outcome: FlightOutcome,
  calm: boolean | null,
): boolean | null {
  const delayed = isDelayed(outcome, target, calm);
  const isOtherDelay = delayed === false && outcome.arrivalDelayMinutes! >= target.thresholdMinutes;
  return isOtherDelay && target.otherDelays === 'drop' ? null : delayed;
}

export async function scoreRows(model: LoadedModel, rows: Float32Array): Promise<Float32Array> {
  const width = model.features.columns.length;
  const probabilities = new Float32Array(rows.length / width);
  for (let row = 0; row < probabilities.length; row += SLICE_ROWS) {
    const rawScores = await model.rawScores(rows.subarray(row * width, (row + SLICE_ROWS) * width));
    rawScores.forEach((rawScore, index) => (probabilities[row + index] = model.probability(rawScore)));
    await nextTurn();
  }
  return probabilities;
}

/** Scores stored flights as if they had been asked about before departure. */
@Injectable()
export class BacktestService {
  constructor(
    private readonly timelines: TimelineLoaderService,
    private readonly flights: FlightRepository,
    private readonly directory: DirectoryService,
    private readonly clock: Clock,
  ) {}

  /** Every model gets the same flights at the same lead times. The same data gives the same draw. */
  async run(
    models: LoadedModel[],
    { period, mostFlights, like, availability, leads }: BacktestPlan,
  ): Promise<Backtest> {
    await this.directory.refresh();
    const { count } = await this.flights.summary(period);
    const wanted = Math.min(count, mostFlights);
    const matrices = models.map(({ features }) => {
      const width = features.columns.length;
      return { features, width, rows: new Float32Array(wanted * width) };
    });
    const random = new Random(1);
    const queries: FeatureQuery[] = [];
    const outcomes: Backtest['outcomes'] = [];
    // Even a model that reads no other flights needs its own flight's earlier schedules.
    const needs = { flights: true };
    const now = this.clock.now();
    let remaining = count;
    for await (const { flights, timeline } of this.timelines.walk(period, needs)) {
      for (const flight of flights) {
        // Selection sampling: each flight is drawn with the chance of places left among flights left.
        const isDrawn = random.next() * Math.max(1, remaining--) < wanted - queries.length;
        const planned = isDrawn && plannedFlightOf(flight, this.directory.current);
        if (!planned) continue;
        const leadMinutes = leads
          ? leads[random.below(leads.length)]!
          : drawLeadMinutes(like.leadMinutes, () => random.next());
        const query = queryAsKnown(queryAhead(planned, leadMinutes, availability), timeline);
        for (const { features, width, rows } of matrices)
          features.write(query, timeline, rows, queries.length * width);
        const calm = needsWeather(like.target.rule) ? wasCalm(planned, timeline) : null;
        outcomes.push(hasLanded(flight, now) ? labelFor(like, flight, calm) : null);
        queries.push(query);
        if (queries.length % SLICE_ROWS === 0) await nextTurn();
      }
    }

    const results: Backtest['results'] = [];
    for (const [index, { width, rows: all }] of matrices.entries()) {
      const rows = all.subarray(0, queries.length * width);
      results.push({ rows, probabilities: await scoreRows(models[index]!, rows) });
    }
    return { queries, outcomes, results };
  }
}

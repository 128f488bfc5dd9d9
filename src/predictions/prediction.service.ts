import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../airports/directory.service.js';
import { withinHorizon } from '../aviation/features/feature-builder.js';
import type { FeatureQuery } from '../aviation/features/query.js';
import { formatInstant, periodAt } from '../aviation/instant.js';
import { LIVE_HORIZON, type Timeline } from '../aviation/timeline/timeline.js';
import { BatchScorer } from '../models/batch-scorer.js';
import { DEFAULT_MODEL } from '../models/model-name.js';
import { type ServedModel, ServingModelsService } from '../models/serving-models.service.js';
import { Clock } from '../platform/clock.js';
import { messageOf } from '../platform/errors.js';
import { problemOf } from '../platform/http/problem.js';
import { LoadSheddingService } from '../platform/load/load-shedding.service.js';
import { loggerFor } from '../platform/logging/logger.js';
import { TimelineService } from '../timeline/timeline.service.js';
import { WatchedAirportsService } from '../weather/watched-airports.service.js';
import type { BatchResult, Prediction, Warning } from './answer/prediction.dto.js';
import { explain } from './answer/reasons.js';
import { unseenCategoryError } from './answer/unseen-category.js';
import { pastDepartureWarnings, statusWarnings, verdictOf } from './answer/verdict.js';
import { inputWarnings, modelWarnings } from './answer/warnings.js';
import { weatherUsed } from './answer/weather-used.js';
import { FlightLookupService } from './flight/flight-lookup.service.js';
import { progressOfDescribed } from './flight/progress.js';
import { newPredictionId } from './log/prediction-id.js';
import { PredictionLogService } from './log/prediction-log.service.js';
import { type DescribedFlight, namesStoredFlight } from './request/prediction-request.dto.js';
import { readRequest } from './request/read-request.js';
import { toQuery } from './request/to-query.js';

/** Preparing flights blocks the event loop, so a batch lets other requests in after this many flights. */
const SLICE_FLIGHTS = 128;
/** A flight with `explain` takes far longer, and counts as this many. */
const EXPLAINED_FLIGHT_COST = 64;
const log = loggerFor('prediction');

/** Answers prediction requests, whichever way they come in. */
@Injectable()
export class PredictionService {
  private readonly scorer = new BatchScorer();

  constructor(
    private readonly models: ServingModelsService,
    private readonly timelines: TimelineService,
    private readonly lookup: FlightLookupService,
    private readonly directory: DirectoryService,
    private readonly predictionLog: PredictionLogService,
    private readonly watched: WatchedAirportsService,
    private readonly shedder: LoadSheddingService,
    private readonly clock: Clock,
  ) {}

  /** Takes a `PredictionRequest` that has not been validated yet. */
  async predict(input: unknown): Promise<Prediction> {
    const request = readRequest(input);
    const served = await this.models.resolve(request.model ?? DEFAULT_MODEL);
    const { model } = served;
    const warnings: Warning[] = [];
    const context = {
      directory: this.directory.current,
      profile: model.features.profile,
      now: this.clock.now(),
      warnings,
    };
    const followed = namesStoredFlight(request)
      ? await this.lookup.follow(request, context.now, warnings)
      : undefined;
    const query = withinHorizon(followed?.query ?? toQuery(request as DescribedFlight, context));
    const asOf = followed?.asOf ?? query.asOf;
    if (query.scheduledDeparture >= context.now) {
      this.watched.note(query.origin);
      this.watched.note(query.destination);
    }

    const timeline = await this.timelines.at(query.asOf);
    const progress = followed?.progress ?? progressOfDescribed(query, this.timelineOfFlight(query, timeline));
    const shadowing = served.shadow && this.scoreShadow(served.shadow, query, timeline);
    const { rawScore, row } = await this.scorer.score(model, query, timeline);
    const refusal = unseenCategoryError(row, model);
    if (refusal) throw refusal;
    const verdict = verdictOf(model, rawScore, { query, progress, timeline });
    const { probability, settledBy } = verdict;
    const isPastDeparture = asOf > query.asOf;
    if (isPastDeparture) warnings.push(...pastDepartureWarnings(progress, verdict));
    const weather = weatherUsed(query, timeline);
    const explanation = request.explain ? explain(model, { row, rawScore }, query) : undefined;
    if (settledBy) explanation?.reasons.unshift(settledBy);
    const { target } = model.bundle;
    const prediction: Prediction = {
      id: newPredictionId(context.now),
      flight: flightOf(query, progress.id),
      status: progress.status,
      probability,
      delayed: verdict.delayed,
      target: { rule: target.rule, thresholdMinutes: target.thresholdMinutes },
      bands: verdict.bands,
      model: { name: served.name, version: served.version },
      asOf: formatInstant(asOf),
      weather,
      reasons: explanation?.reasons ?? [],
      score: explanation?.score,
      warnings: warnings.concat(
        statusWarnings(query, progress),
        modelWarnings(query, model),
        inputWarnings(query, timeline, weather, model),
      ),
    };
    // Over half of all flights leave by their scheduled time. Setting those aside would leave only late departures
    // among the described flights that are scored as of that time, although the model answered both kinds alike.
    const isForecast = progress.status === 'scheduled' || (!followed && progress.status === 'departed');
    this.predictionLog.record({
      id: prediction.id,
      flight: query,
      flightId: progress.id,
      settled: !isForecast || isPastDeparture || settledBy !== undefined,
      asOf,
      model: served,
      probability,
      features: row,
      suppliedWeather: query.suppliedWeather !== undefined,
      shadow: shadowing && (await shadowing),
    });
    return prediction;
  }

  /** For one flight of a batch or a stream, whose failure must not reach the others. */
  predictOrRefuse(input: unknown): Promise<BatchResult> {
    return this.predict(input).catch((error: unknown) => ({ error: problemOf(error) }));
  }

  async predictAll(inputs: readonly unknown[]): Promise<BatchResult[]> {
    const nextTurn = this.shedder.admitBulk(() => this.scorer.backlog);
    const results: Promise<BatchResult>[] = [];
    while (results.length < inputs.length) {
      // The next slice is prepared while the last is scored, but no more.
      const earlier = results.at(-1);
      await nextTurn();
      for (let cost = 0; cost < SLICE_FLIGHTS && results.length < inputs.length;) {
        const input = inputs[results.length];
        cost += (input as { explain?: unknown } | null)?.explain ? EXPLAINED_FLIGHT_COST : 1;
        results.push(this.predictOrRefuse(input));
      }
      await earlier;
    }
    return Promise.all(results);
  }

  /** The timeline of `asOf` ends a day ahead. A described flight beyond that is not worth a read of the database. */
  private timelineOfFlight(
    { scheduledDeparture, asOf }: FeatureQuery,
    ofAsOf: Timeline,
  ): Timeline | undefined {
    if (scheduledDeparture - asOf <= LIVE_HORIZON) return ofAsOf;
    return this.timelines.liveWithFlights(periodAt(scheduledDeparture));
  }

  /** A failure of the shadow version must not fail the request. */
  private scoreShadow({ model, version }: ServedModel, query: FeatureQuery, timeline: Timeline) {
    return this.scorer.score(model, query, timeline).then(
      ({ rawScore }) => ({ version, probability: model.probability(rawScore) }),
      (error: unknown) => void log.warn({ version, reason: messageOf(error) }, 'Shadow scoring failed'),
    );
  }
}

function flightOf(query: FeatureQuery, id: string | undefined): Prediction['flight'] {
  return {
    id,
    carrier: query.carrier ?? undefined,
    flightNumber: query.flightNumber ?? undefined,
    origin: query.origin.code,
    destination: query.destination.code,
    scheduledDeparture: formatInstant(query.scheduledDeparture),
    scheduledArrival: formatInstant(query.scheduledArrival),
  };
}

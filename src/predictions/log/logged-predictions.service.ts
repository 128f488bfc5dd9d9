import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { standardDesignator } from '../../aviation/flights/carriers.js';
import { DAY } from '../../aviation/instant.js';
import { groupBy } from '../../common/maps.js';
import { ModelRegistryService } from '../../models/model-registry.service.js';
import { ServingModelsService } from '../../models/serving-models.service.js';
import type { Paging } from '../../models/versions/model.repository.js';
import { Clock } from '../../platform/clock.js';
import { NotFoundError } from '../../platform/errors.js';
import { boundsOf, type PeriodFields } from '../../platform/http/period.dto.js';
import { LogLabelsService } from './log-labels.service.js';
import type { LoggedPrediction, LoggedPredictionWithInputs } from './logged-prediction.dto.js';
import { type LogFilter, LoggedPredictionRepository, type LogRow } from './logged-prediction.repository.js';
import { instantOfId } from './prediction-id.js';

/** As many as a float32 holds. */
const FEATURE_DIGITS = 7;

const referenceOf = ({ modelName, modelVersion }: LogRow) => `${modelName}@${modelVersion}`;

/** Reads the prediction log back. */
@Injectable()
export class LoggedPredictionsService {
  constructor(
    private readonly logged: LoggedPredictionRepository,
    private readonly outcomes: LogLabelsService,
    private readonly registry: ModelRegistryService,
    private readonly serving: ServingModelsService,
    private readonly directory: DirectoryService,
    private readonly clock: Clock,
  ) {}

  async get(id: string): Promise<LoggedPredictionWithInputs> {
    const row = await this.logged.find(id, this.clock.now());
    if (!row) {
      const why = 'It takes up to a second to be logged, and is dropped when its retention ends';
      throw new NotFoundError(`Prediction ${id} is not in the log. ${why}`, 'id');
    }
    const { model } = await this.serving.resolve(referenceOf(row));
    const features = model.features.columns.map(({ name, vocabulary }, column) => {
      const value = row.features!.readFloatLE(4 * column);
      if (Number.isNaN(value)) return [name, null] as const;
      return [
        name,
        vocabulary ? (vocabulary.keys[value] ?? null) : +value.toPrecision(FEATURE_DIGITS),
      ] as const;
    });
    const [prediction] = await this.describe([row]);
    return { ...prediction!, features: Object.fromEntries(features) };
  }

  /** Newest first. */
  async list(
    query: Omit<LogFilter, 'from' | 'to'> & PeriodFields & Paging,
  ): Promise<[LoggedPrediction[], number]> {
    const { from = 0, to = this.clock.now() + DAY } = boundsOf(query);
    const directory = this.directory.current;
    const filter = {
      from,
      to,
      model: query.model,
      origin: query.origin && (directory.find(query.origin)?.code ?? query.origin),
      ...standardDesignator({ ...query, carrier: query.carrier && directory.carrier(query.carrier) }),
    };
    const [rows, total] = await this.logged.page(filter, query, this.clock.now());
    return [await this.describe(rows), total];
  }

  private async describe(rows: LogRow[]): Promise<LoggedPrediction[]> {
    const delayed = new Map<LogRow, boolean | null>();
    for (const indexes of groupBy([...rows.keys()], (index) => referenceOf(rows[index]!)).values()) {
      const group = indexes.map((index) => rows[index]!);
      const version = await this.registry.version(group[0]!.modelName, group[0]!.modelVersion);
      (await this.outcomes.of(group, version)).forEach((label, index) => delayed.set(group[index]!, label));
    }
    return rows.map((row) => predictionOf(row, delayed.get(row) ?? null));
  }
}

function predictionOf(row: LogRow, delayed: boolean | null): LoggedPrediction {
  const { id, asOf, probability, suppliedWeather, shadowVersion, shadowProbability } = row;
  const { carrier, flightNumber, tailNumber, origin, destination, scheduledDeparture, scheduledArrival } =
    row;
  const { arrivalDelayMinutes = null, cancelled = false, diverted = false } = row.outcome ?? {};
  const hasEnded = arrivalDelayMinutes !== null || cancelled || diverted;
  return {
    id,
    requestedAt: new Date(instantOfId(id)),
    asOf,
    model: { name: row.modelName, version: row.modelVersion },
    flight: {
      id: row.flightId,
      carrier,
      flightNumber,
      tailNumber,
      origin,
      destination,
      scheduledDeparture,
      scheduledArrival,
    },
    probability,
    suppliedWeather,
    settled: row.settled,
    shadow: shadowVersion === null ? null : { version: shadowVersion, probability: shadowProbability! },
    outcome: hasEnded ? { delayed, arrivalDelayMinutes, cancelled, diverted } : null,
  };
}

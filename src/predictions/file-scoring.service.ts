import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../airports/directory.service.js';
import { ALL_INPUTS } from '../aviation/features/availability.js';
import { withinHorizon } from '../aviation/features/feature-builder.js';
import { plannedFlightOf } from '../aviation/features/planned-flight.js';
import { queryAsKnown } from '../aviation/features/query-as-known.js';
import { type FeatureQuery, queryAhead } from '../aviation/features/query.js';
import { DAY, formatInstant, periodAt } from '../aviation/instant.js';
import { FlightFileReaderService, type FlightFileRow } from '../imports/flight-file-reader.service.js';
import type { ReadOptions } from '../imports/import-options.js';
import { BatchScorer } from '../models/batch-scorer.js';
import type { LoadedModel } from '../models/loaded-model.js';
import { ServingModelsService } from '../models/serving-models.service.js';
import { TimelineService } from '../timeline/timeline.service.js';
import { unseenCategoryError } from './answer/unseen-category.js';
import { statusWarnings, verdictOf } from './answer/verdict.js';
import { inputWarnings, modelWarnings } from './answer/warnings.js';
import { weatherUsed } from './answer/weather-used.js';
import { type FlightProgress, progressOfDescribed } from './flight/progress.js';

export interface FileScoring extends Pick<ReadOptions, 'dateOrder'> {
  model: string;
  leadMinutes: number;
}

export const SCORED_COLUMNS = [
  'line',
  'carrier',
  'flightNumber',
  'origin',
  'destination',
  'scheduledDeparture',
  'scheduledArrival',
  'asOf',
  'probability',
  'delayed',
  'arrivalDelayMinutes',
  'model',
  'warnings',
  'error',
] as const;
export type ScoredRow = Partial<Record<(typeof SCORED_COLUMNS)[number], string | number | boolean | null>>;

/** Rows that are put in time order together, so that an unsorted file does not read each day many times. */
const SORTED_ROWS = 200_000;
const SLICE_ROWS = 2000;

/** Scores a flight file against stored history. This is no live traffic, so nothing is logged. */
@Injectable()
export class FileScoringService {
  private readonly scorer = new BatchScorer();

  constructor(
    private readonly reader: FlightFileReaderService,
    private readonly models: ServingModelsService,
    private readonly timelines: TimelineService,
    private readonly directory: DirectoryService,
  ) {}

  /** Every row in input order, in batches. */
  async *score(file: string, options: FileScoring): AsyncGenerator<ScoredRow[]> {
    const { model, name, version } = await this.models.resolve(options.model);
    const scoreRow = (row: FlightFileRow) =>
      this.scoreRow(row, model, `${name}@${version}`, options.leadMinutes);
    let rows: FlightFileRow[] = [];
    for await (const batch of this.reader.read(file, options)) {
      rows = rows.concat(batch);
      if (rows.length >= SORTED_ROWS) yield await inTimeOrder(rows.splice(0), scoreRow);
    }
    yield await inTimeOrder(rows, scoreRow);
  }

  private async scoreRow(
    row: FlightFileRow,
    model: LoadedModel,
    reference: string,
    leadMinutes: number,
  ): Promise<ScoredRow> {
    if ('error' in row) return row;
    const { line, flight } = row;
    const final = queryAhead(plannedFlightOf(flight, this.directory.current)!, leadMinutes, ALL_INPUTS);
    // With a long lead time, the timeline of `asOf` does not reach as far as the flight.
    const ofFlight = await this.timelines.withFlights(periodAt(flight.scheduledDeparture));
    const query = withinHorizon(queryAsKnown(final, ofFlight));
    return {
      line,
      carrier: flight.carrier,
      flightNumber: flight.flightNumber,
      origin: flight.origin,
      destination: flight.destination,
      scheduledDeparture: formatInstant(flight.scheduledDeparture),
      scheduledArrival: formatInstant(flight.scheduledArrival),
      asOf: formatInstant(query.asOf),
      arrivalDelayMinutes: flight.arrivalDelayMinutes,
      model: reference,
      ...(await this.predictionOf(query, progressOfDescribed(query, ofFlight), model)),
    };
  }

  private async predictionOf(
    query: FeatureQuery,
    progress: FlightProgress,
    model: LoadedModel,
  ): Promise<ScoredRow> {
    const timeline = await this.timelines.at(query.asOf);
    const { rawScore, row } = await this.scorer.score(model, query, timeline);
    const refusal = unseenCategoryError(row, model);
    if (refusal) return { error: refusal.message };
    const { probability, delayed } = verdictOf(model, rawScore, { query, progress, timeline });
    const warnings = [
      ...statusWarnings(query, progress),
      ...modelWarnings(query, model),
      ...inputWarnings(query, timeline, weatherUsed(query, timeline), model),
    ];
    return {
      probability,
      delayed,
      warnings: [...new Set(warnings.map(({ code }) => code))].join(' '),
    };
  }
}

async function inTimeOrder(
  rows: FlightFileRow[],
  scoreRow: (row: FlightFileRow) => Promise<ScoredRow>,
): Promise<ScoredRow[]> {
  const days = rows.map((row) => ('flight' in row ? Math.floor(row.flight.scheduledDeparture / DAY) : 0));
  const order = [...rows.keys()].sort((a, b) => days[a]! - days[b]!);
  const scored = new Array<ScoredRow>(rows.length);
  for (let start = 0; start < order.length; start += SLICE_ROWS) {
    await Promise.all(
      order
        .slice(start, start + SLICE_ROWS)
        .map(async (index) => (scored[index] = await scoreRow(rows[index]!))),
    );
  }
  return scored;
}

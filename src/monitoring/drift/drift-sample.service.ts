import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { ALL_INPUTS, HINDSIGHT } from '../../aviation/features/availability.js';
import { leadMinutesOf } from '../../aviation/features/query.js';
import { DAY, MINUTE, type Period } from '../../aviation/instant.js';
import { BacktestService, scoreRows } from '../../models/backtest.service.js';
import { readDriftReference } from '../../models/drift-reference.js';
import type { LoadedModel } from '../../models/loaded-model.js';
import { ModelRegistryService } from '../../models/model-registry.service.js';
import type { ModelVersion } from '../../models/versions/model-version.entity.js';
import { LogLabelsService } from '../../predictions/log/log-labels.service.js';
import type { DriftInput } from './analysis/drift-input.js';
import type { ScoredRows, Window } from './analysis/rows.js';
import type { DriftSource } from './drift-report.dto.js';
import { watchedColumnsOf } from './watched-columns.js';

const MOST_ROWS = 10_000;

/** Gathers what a drift report is worked out from. */
@Injectable()
export class DriftSampleService {
  constructor(
    private readonly registry: ModelRegistryService,
    private readonly backtests: BacktestService,
    private readonly outcomes: LogLabelsService,
    private readonly directory: DirectoryService,
  ) {}

  gather(version: ModelVersion, source: DriftSource, period: Period): Promise<DriftInput> {
    return this.registry.using(version, async (model) => ({
      source,
      columns: watchedColumnsOf(model),
      decisionThreshold: version.summary.decisionThreshold,
      knownCalibrationError: version.summary.holdout?.calibrationError ?? 0,
      isHindsight: version.summary.timing === 'hindsight',
      history: await historyOf(model),
      window: await (source === 'live'
        ? this.logged(version, model, period)
        : this.replayed(version, model, period)),
      stationOf: (airport) => this.directory.current.find(airport)?.stations[0] ?? airport,
    }));
  }

  private async logged(version: ModelVersion, model: LoadedModel, period: Period): Promise<Window> {
    const options = { period, mostRows: MOST_ROWS, withFeatures: true };
    const { rows, outcomes } = await this.outcomes.sample(version, options);
    const features = Uint8Array.from(Buffer.concat(rows.map((row) => row.features!)));
    return {
      days: rows.map(({ scheduledDeparture }) => Math.floor(+scheduledDeparture / DAY)),
      columns: byColumn(model, new Float32Array(features.buffer)),
      scores: Float32Array.from(rows, ({ probability }) => probability),
      flights: rows,
      leadMinutes: rows.map(({ scheduledDeparture, asOf }) => (+scheduledDeparture - +asOf) / MINUTE),
      outcomes,
    };
  }

  private async replayed({ summary }: ModelVersion, model: LoadedModel, period: Period): Promise<Window> {
    const availability = summary.timing === 'hindsight' ? HINDSIGHT : ALL_INPUTS;
    // What is known of a flight depends on the lead time, so another mix of them than the reference's would read as drift.
    const leads = readDriftReference(model.bundle.driftReference).columns.get('leadMinutes');
    const plan = { period, mostFlights: MOST_ROWS, like: summary, availability, leads };
    const { queries, outcomes, results } = await this.backtests.run([model], plan);
    return {
      days: queries.map(({ scheduledDeparture }) => Math.floor(scheduledDeparture / DAY)),
      columns: byColumn(model, results[0]!.rows),
      scores: results[0]!.probabilities,
      flights: queries.map(({ carrier, origin, destination }) => ({
        carrier,
        origin: origin.code,
        destination: destination.code,
      })),
      leadMinutes: queries.map(leadMinutesOf),
      outcomes,
    };
  }
}

async function historyOf(model: LoadedModel): Promise<ScoredRows> {
  const { days, columns } = readDriftReference(model.bundle.driftReference);
  const width = model.features.columns.length;
  const rows = new Float32Array(days.length * width);
  model.features.columns.forEach(({ name }, column) => {
    columns.get(name)!.forEach((value, row) => (rows[row * width + column] = value));
  });
  return { days, columns, scores: await scoreRows(model, rows) };
}

function byColumn({ features: { columns } }: LoadedModel, rows: Float32Array): ScoredRows['columns'] {
  const width = columns.length;
  const valuesOf = (column: number) =>
    new Float32Array(rows.length / width).map((_, row) => rows[row * width + column]!);
  return new Map(columns.map(({ name }, column) => [name, valuesOf(column)]));
}

import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { standardDesignator } from '../../aviation/flights/carriers.js';
import { idOfKey } from '../../aviation/flights/identity.js';
import { DAY } from '../../aviation/instant.js';
import { wasCalm } from '../../aviation/labels/calm.js';
import { needsWeather } from '../../aviation/labels/labels.js';
import { groupBy } from '../../common/maps.js';
import { labelFor } from '../../models/backtest.service.js';
import type { ModelVersion } from '../../models/versions/model-version.entity.js';
import { Clock } from '../../platform/clock.js';
import { TimelineLoaderService } from '../../timeline/timeline-loader.service.js';
import { LoggedPredictionRepository, type LogRow, type LogSample } from './logged-prediction.repository.js';

export interface LabelledRows {
  rows: LogRow[];
  /** Null while unknown. */
  outcomes: (boolean | null)[];
}

/** Says of logged predictions whether the flight was delayed, in the sense of the model that answered. */
@Injectable()
export class LogLabelsService {
  constructor(
    private readonly logged: LoggedPredictionRepository,
    private readonly timelines: TimelineLoaderService,
    private readonly directory: DirectoryService,
    private readonly clock: Clock,
  ) {}

  /** One request for each flight, so that a flight which an app polls weighs no more than another. */
  async sample(version: ModelVersion, options: Omit<LogSample, 'name' | 'version'>): Promise<LabelledRows> {
    const sampled = await this.logged.sample(
      { name: version.name, version: version.version, ...options },
      this.clock.now(),
    );
    const byFlight = new Map<string, LogRow>();
    for (const row of sampled) {
      const { carrier = null, flightNumber = null } = standardDesignator(row);
      const key =
        row.flightId ??
        idOfKey({ ...row, carrier, flightNumber, scheduledDeparture: +row.scheduledDeparture });
      const kept = byFlight.get(key);
      // The end of an id is random, so this keeps a random request, and the same one each time.
      if (!kept || row.id.slice(-8) < kept.id.slice(-8)) byFlight.set(key, row);
    }
    const rows = [...byFlight.values()];
    return { rows, outcomes: await this.of(rows, version) };
  }

  async of(rows: LogRow[], { summary }: ModelVersion): Promise<(boolean | null)[]> {
    const calm = needsWeather(summary.target.rule) ? await this.calmness(rows) : [];
    return rows.map(({ outcome }, row) => outcome && labelFor(summary, outcome, calm[row] ?? null));
  }

  private async calmness(rows: LogRow[]): Promise<(boolean | null)[]> {
    const calm = rows.map((): boolean | null => null);
    const arrived = rows.flatMap(({ outcome }, row) => (outcome ? row : []));
    for (const [day, ofDay] of groupBy(arrived, (row) =>
      Math.floor(rows[row]!.outcome!.scheduledDeparture / DAY),
    )) {
      const timeline = await this.timelines.load(
        { from: day * DAY, to: (day + 1) * DAY },
        { flights: false },
      );
      for (const row of ofDay) {
        const flight = rows[row]!.outcome!;
        const origin = this.directory.current.find(flight.origin);
        const destination = this.directory.current.find(flight.destination);
        if (origin && destination) calm[row] = wasCalm({ ...flight, origin, destination }, timeline);
      }
    }
    return calm;
  }
}

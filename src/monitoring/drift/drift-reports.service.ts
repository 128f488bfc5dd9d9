import { Injectable } from '@nestjs/common';
import { DAY, type Period } from '../../aviation/instant.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { DEFAULT_MODEL, parseModelReference } from '../../models/model-name.js';
import { ModelRegistryService } from '../../models/model-registry.service.js';
import { flightsEnd } from '../../models/versions/model-version.entity.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { InputError, NotFoundError } from '../../platform/errors.js';
import { boundsOf } from '../../platform/http/period.dto.js';
import { analyse } from './analysis/analyse.js';
import { DriftAlertsService } from './drift-alerts.service.js';
import type { DriftOverview, DriftReport, DriftSource } from './drift-report.dto.js';
import { type DriftFilter, DriftReportRepository } from './drift-report.repository.js';
import { DEFAULT_WINDOW_DAYS, type DriftRequest, LONGEST_WINDOW_DAYS } from './drift-request.dto.js';
import { DriftSampleService } from './drift-sample.service.js';

@Injectable()
export class DriftReportsService {
  constructor(
    private readonly database: Database,
    private readonly registry: ModelRegistryService,
    private readonly samples: DriftSampleService,
    private readonly alerts: DriftAlertsService,
    private readonly flights: FlightRepository,
    private readonly reports: DriftReportRepository,
    private readonly clock: Clock,
  ) {}

  /** Stores a report. For a serving version, it may raise or resolve the drift alert. */
  async create(request: DriftRequest): Promise<DriftReport> {
    const reference = parseModelReference(request.model ?? DEFAULT_MODEL);
    const source = request.source ?? ((request.from ?? request.to) ? 'history' : 'live');
    const period = await this.periodOf(request, source);
    const version = await this.registry.version(reference.name, reference.version);
    const analysis = await analyse(await this.samples.gather(version, source, period));
    if (source === 'history' && period.from <= flightsEnd(version, 'trainedTo')) {
      analysis.notes.push(
        'The model may have been trained on these flights, which would flatter its scores.',
      );
    }
    return this.database.transaction(async (transaction) => {
      const reports = this.reports.in(transaction);
      const report = (await reports.find(await reports.add(version, source, period, analysis)))!;
      await this.alerts.follow(report, transaction);
      return report;
    });
  }

  async get(id: number): Promise<DriftReport> {
    const report = await this.reports.find(id);
    if (!report) throw new NotFoundError(`There is no drift report ${id}`, 'id');
    return report;
  }

  /** Newest first. */
  list(filter: DriftFilter): Promise<[DriftOverview[], number]> {
    return this.reports.list(filter);
  }

  async periodOf(request: DriftRequest, source: DriftSource): Promise<Period> {
    const bounds = boundsOf(request);
    const length = (request.days ?? DEFAULT_WINDOW_DAYS) * DAY;
    const to = bounds.to ?? (bounds.from === undefined ? await this.endOf(source) : bounds.from + length);
    const from = bounds.from ?? to - length;
    if (to - from <= LONGEST_WINDOW_DAYS * DAY) return { from, to };
    throw new InputError(`A window may be ${LONGEST_WINDOW_DAYS} days at most`, 'from');
  }

  private async endOf(source: DriftSource): Promise<number> {
    const now = this.clock.now();
    const last = source === 'history' && (await this.flights.lastFlown(now));
    if (!last) return now;
    // A day that is not over ends with its last flight, so that the same flights give the same window.
    const midnight = (Math.floor(last / DAY) + 1) * DAY;
    return midnight <= now ? midnight : last + 1;
  }
}

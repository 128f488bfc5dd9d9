import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { DAY, type Period } from '../../aviation/instant.js';
import { Alerts } from '../../platform/alerts/alerts.js';
import { InputError, NotFoundError } from '../../platform/errors.js';
import { DEFAULT_MODEL, parseModelReference } from '../../registry/model-name.js';
import { ModelRegistry } from '../../registry/model-registry.js';
import type { ModelVersion } from '../../registry/versions/model-version.entity.js';
import { ModelRepository } from '../../registry/versions/model.repository.js';
import { boundsOf } from '../period-fields.js';
import { analyse } from './analysis/analyse.js';
import type { DriftOverview, DriftReport, DriftSource } from './drift-report.js';
import { type DriftFilter, DriftReportRepository } from './drift-report.repository.js';
import { DEFAULT_WINDOW_DAYS, type DriftRequest, LONGEST_WINDOW_DAYS } from './drift-request.js';
import { DriftSubjects } from './drift-subjects.js';

@Injectable()
export class DriftReports {
  private readonly reports: DriftReportRepository;

  constructor(
    private readonly source: DataSource,
    private readonly registry: ModelRegistry,
    private readonly subjects: DriftSubjects,
    private readonly alerts: Alerts,
  ) {
    this.reports = new DriftReportRepository(source.manager);
  }

  /** Stores a report. For a serving version, drift raises an alert. */
  async create(request: DriftRequest): Promise<DriftReport> {
    const reference = parseModelReference(request.model ?? DEFAULT_MODEL);
    const source = request.source ?? ((request.from ?? request.to) ? 'history' : 'live');
    const period = await this.periodOf(request, source);
    const version = await this.registry.version(reference.name, reference.version);
    const analysis = await analyse(await this.subjects.gather(version, source, period));
    if (source === 'history' && period.from <= Date.parse(version.summary.trainedTo)) {
      analysis.notes.push(
        'The model may have been trained on these flights, which would flatter its scores.',
      );
    }
    return this.source.transaction(async (transaction) => {
      const reports = new DriftReportRepository(transaction);
      const report = (await reports.find(await reports.add(version, source, period, analysis)))!;
      await this.alertOn(report, version, transaction);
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
    const last =
      source === 'history' && (await new ModelRepository(this.source.manager).lastDepartureWithOutcome());
    return last ? (Math.floor(last / DAY) + 1) * DAY : Date.now();
  }

  private async alertOn(report: DriftReport, { name, state }: ModelVersion, transaction: EntityManager) {
    if (state !== 'serving') return;
    const key = { kind: 'drift', subject: name };
    const { id: reportId, model, source, status, findings } = report;
    if (status === 'drift') {
      const details = { reportId, model, source, findings: findings.filter(({ persistent }) => persistent) };
      await this.alerts.raise(
        { ...key, message: `Model "${name}" has drifted. ${report.summary}`, details },
        transaction,
      );
    } else if (status === 'stable') {
      // A look at an earlier window says nothing about drift since.
      const filter = { model: name, status: 'drift', limit: 1, offset: 0 } as const;
      const [[drifted]] = await new DriftReportRepository(transaction).list(filter);
      if (drifted && drifted.to <= report.to) await this.alerts.resolve(key, transaction);
    }
  }
}

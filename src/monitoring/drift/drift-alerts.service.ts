import { Injectable } from '@nestjs/common';
import { ModelRepository } from '../../models/versions/model.repository.js';
import { AlertsService } from '../../platform/alerts/alerts.service.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { quantityOf } from './analysis/feature-findings.js';
import type { DriftOverview } from './drift-report.dto.js';
import { DriftReportRepository } from './drift-report.repository.js';
import type { Finding } from './report-parts.dto.js';

/** The subject of a shift may be a station, so its quantity is named too. */
function causeOf({ kind, subject, features }: Finding): string {
  const shifted = kind === 'shift' ? features.slice(0, 1) : [];
  return [kind, subject, ...shifted].map(quantityOf).join(' ');
}

/** Raises or resolves a model's drift alert, according to the report whose window ends last. */
@Injectable()
export class DriftAlertsService {
  constructor(
    private readonly alerts: AlertsService,
    private readonly reports: DriftReportRepository,
    private readonly models: ModelRepository,
  ) {}

  /** Takes the transaction that stores the report. */
  async follow(report: DriftOverview, transaction: Transaction): Promise<void> {
    const { id: reportId, model, source, status } = report;
    if (status !== 'drift' && status !== 'stable') return;
    // With this lock, checks that end together see each other's reports, and no promotion comes between.
    const models = this.models.in(transaction);
    await models.lock(model.name);
    if ((await models.get(model.name)).servingVersion !== model.version) return;

    const key = { kind: 'drift', subject: model.name };
    // The report behind the alert may be of a version that served earlier.
    const alerted: { reportId?: number } = (await this.alerts.unresolved(key, transaction))?.details ?? {};
    if (await this.reports.in(transaction).hasLaterWindow(reportId, alerted.reportId)) return;
    if (status === 'stable') return void (await this.alerts.resolve(key, transaction));

    const findings = report.findings.filter(({ persistent }) => persistent);
    const message = `Model "${model.name}" has drifted. ${report.summary}`;
    const details = { reportId, model, source, findings };
    await this.alerts.raise({ ...key, message, details, causes: findings.map(causeOf) }, transaction);
  }
}

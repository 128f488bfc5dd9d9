import { Injectable } from '@nestjs/common';
import { FlightRepository } from '../../flights/flight.repository.js';
import { flightsEnd } from '../../models/versions/model-version.entity.js';
import { ModelRepository } from '../../models/versions/model.repository.js';
import type { DriftOverview } from '../../monitoring/drift/drift-report.dto.js';
import { DriftReportsService } from '../../monitoring/drift/drift-reports.service.js';
import type { Finding } from '../../monitoring/drift/report-parts.dto.js';
import { Clock } from '../../platform/clock.js';
import type { Schedule } from '../schedules/schedule.entity.js';
import { RetrainTaskService } from './retrain-task.service.js';
import type { Tick } from './tick-job.js';

/** Findings that point to a stopped feed, which retraining would not fix. */
const isFeedFault = ({ kind }: Finding) => kind === 'silent_station' || kind === 'missing';

@Injectable()
export class DriftTaskService {
  constructor(
    private readonly reports: DriftReportsService,
    private readonly flights: FlightRepository,
    private readonly retrain: RetrainTaskService,
    private readonly models: ModelRepository,
    private readonly clock: Clock,
  ) {}

  /** Answers with what it did. */
  async perform(schedule: Schedule, tick: Tick): Promise<string> {
    if (!(await this.models.find(schedule.experiment))) return 'Made no report: there is no model yet';
    const report = await this.check(schedule);
    const outcome = `Report ${report.id}: ${report.status.replaceAll('_', ' ')}`;
    if (report.status !== 'drift' || !schedule.retrainOnDrift) return outcome;
    return `${outcome}. ${await this.retrainAfter(report, schedule, tick)}`;
  }

  /**
   * Checks live traffic. If there is too little, checks the latest stored flights, provided that the model has not
   * seen them.
   */
  private async check({ experiment: model, windowDays: days }: Schedule): Promise<DriftOverview> {
    const live = await this.reports.create({ model, days, source: 'live' });
    if (live.status !== 'not_enough_data') return live;
    const version = await this.models.getVersion(live.model);
    const { from, to } = await this.reports.periodOf({ days }, 'history');
    const [[last]] = await this.reports.list({ model, source: 'history', limit: 1, offset: 0 });
    const isChecked = last?.model.version === live.model.version && +last.from === from && +last.to === to;
    const isNew = ((await this.flights.lastFlown(this.clock.now())) ?? 0) > flightsEnd(version, 'dataTo');
    if (!isNew) return live;
    if (!isChecked) return this.reports.create({ model, days, source: 'history' });
    // Drift that was found by hand, or during the cool-down, still calls for a run.
    return last.status === 'drift' ? last : live;
  }

  private async retrainAfter({ findings }: DriftOverview, schedule: Schedule, tick: Tick): Promise<string> {
    if (findings.every((finding) => !finding.persistent || isFeedFault(finding))) {
      return 'Started no run: training cannot mend a missing input';
    }
    return this.retrain.perform(schedule, tick);
  }
}

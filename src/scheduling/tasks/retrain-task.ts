import { Injectable } from '@nestjs/common';
import { DataRevision } from '../../history/data-revision.js';
import { RunService } from '../../training/runs/run.service.js';
import type { Schedule } from '../schedules/schedule.entity.js';
import type { Tick } from './tick-job.js';

@Injectable()
export class RetrainTask {
  constructor(
    private readonly runs: RunService,
    private readonly revision: DataRevision,
  ) {}

  /** Answers with what it did. */
  async perform({ experiment, onlyWithNewData }: Schedule, { task, dueAt }: Tick): Promise<string> {
    // Live weather changes all the time, and is nothing to learn from without flights.
    const { flights: revision } = await this.revision.byKind();
    if (revision === 0) return 'Started no run: there are no flights yet';
    const latest = await this.runs.latest(experiment);
    if (latest && latest.status !== 'succeeded')
      return `Started no run: run ${latest.id} is still ${latest.status}`;
    if (onlyWithNewData && latest?.result?.data.revisions.flights === revision) {
      return `Started no run: no flight has changed since run ${latest.id}`;
    }
    const trigger = task === 'drift' ? 'drift' : 'schedule';
    const idempotencyKey = `${trigger} ${experiment} ${new Date(dueAt).toISOString()}`;
    return `Started run ${(await this.runs.start({ experiment, trigger, idempotencyKey })).id}`;
  }
}

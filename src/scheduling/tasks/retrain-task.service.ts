import { Injectable } from '@nestjs/common';
import { HOUR } from '../../aviation/instant.js';
import { ModelRepository } from '../../models/versions/model.repository.js';
import { DataRevisionRepository } from '../../platform/changes/data-revision.repository.js';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { learnsFromSameFlights } from '../../training/experiments/equality.js';
import type { Experiment } from '../../training/experiments/experiment.js';
import { ExperimentService } from '../../training/experiments/experiment.service.js';
import { type Run, RUN_STATUSES, type RunStatus } from '../../training/runs/run.entity.js';
import { RunRepository } from '../../training/runs/run.repository.js';
import { RunService } from '../../training/runs/run.service.js';
import type { Schedule } from '../schedules/schedule.entity.js';
import type { Tick } from './tick-job.js';

@Injectable()
export class RetrainTaskService {
  constructor(
    private readonly database: Database,
    private readonly experiments: ExperimentService,
    private readonly runs: RunService,
    private readonly revision: DataRevisionRepository,
    private readonly models: ModelRepository,
    private readonly runRepository: RunRepository,
  ) {}

  /** Answers with what it did. */
  perform(schedule: Schedule, tick: Tick): Promise<string> {
    const { experiment } = schedule;
    return this.database.transaction(async (transaction) => {
      // The retrain and drift schedules of an experiment may come due together, on two workers.
      await transaction.lock(`scheduled run ${experiment}`);
      const reason = await this.reasonToSkip(schedule, tick, transaction);
      if (reason) return `Started no run: ${reason}`;
      const trigger = tick.task === 'drift' ? 'drift' : 'schedule';
      const idempotencyKey = `${trigger} ${experiment} ${new Date(tick.dueAt).toISOString()}`;
      return `Started run ${(await this.runs.start({ experiment, trigger, idempotencyKey }, transaction)).id}`;
    });
  }

  private async reasonToSkip(
    { experiment, onlyWithNewData, coolDownHours }: Schedule,
    { task, dueAt }: Tick,
    transaction: Transaction,
  ): Promise<string | undefined> {
    // Live weather changes all the time, and is nothing to learn from without flights.
    const { flights: revision } = await this.revision.in(transaction).byKind();
    if (revision === 0) return 'there are no flights yet';
    if (task === 'drift' && !(await this.experiments.find(experiment, transaction)))
      return 'the model has no experiment to train it by';
    const { definition } = await this.experiments.get(experiment, transaction);

    if (task === 'drift') {
      const recent = (await this.runsThatCount(definition, RUN_STATUSES, transaction)).find(
        ({ createdAt }) => dueAt - createdAt.getTime() < coolDownHours * HOUR,
      );
      if (recent) return `run ${recent.id} was less than ${coolDownHours} hours ago`;
    }
    const unfinished = await this.runRepository
      .in(transaction)
      .newestWithoutTrials(experiment, ['queued', 'running']);
    if (unfinished) return `run ${unfinished.id} is still ${unfinished.status}`;
    if (!onlyWithNewData) return undefined;
    const upToDate = (await this.runsThatCount(definition, ['succeeded'], transaction)).find(
      ({ result }) => result?.data.revisions.flights === revision,
    );
    return upToDate && `no flight has changed since run ${upToDate.id}`;
  }

  /**
   * The runs that may stand in for a scheduled one: the newest that was no trial, and the one whose version serves.
   * Neither counts if it chose other flights or another target than the experiment does now.
   */
  private async runsThatCount(
    experiment: Experiment,
    statuses: readonly RunStatus[],
    transaction: Transaction,
  ): Promise<Run[]> {
    const { name } = experiment;
    const [runs, models] = [this.runRepository.in(transaction), this.models.in(transaction)];
    const model = await models.find(name);
    const serving = model && (await models.getVersion({ name, version: model.servingVersion }));
    return [
      await runs.newestWithoutTrials(name, statuses),
      serving?.runId ? await runs.find(serving.runId) : null,
    ]
      .filter((run) => run !== null)
      .filter((run) => learnsFromSameFlights(run.definition, experiment));
  }
}

import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { ProcessRole } from '../../platform/config/process-role.js';
import { messageOf } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import { QueueService } from '../../platform/queue/queue.service.js';
import { RunFilesService } from '../reports/run-files.service.js';
import { MIRROR_JOB } from '../runs/jobs.js';
import type { RunStatus } from '../runs/run.entity.js';
import { RunRepository } from '../runs/run.repository.js';
import { MlflowSettings } from '../training.settings.js';
import { batchOf } from './batch.js';
import { MlflowClient } from './client.js';

const FINAL_STATUSES: Partial<Record<RunStatus, string>> = {
  succeeded: 'FINISHED',
  failed: 'FAILED',
  cancelled: 'KILLED',
};
const log = loggerFor('mlflow');

/** Copies each run to MLflow once it has ended, from what Postgres holds. So MLflow cannot affect a run. */
@Injectable()
export class MlflowService implements OnApplicationBootstrap {
  constructor(
    private readonly files: RunFilesService,
    private readonly queue: QueueService,
    private readonly role: ProcessRole,
    private readonly runs: RunRepository,
    private readonly settings: MlflowSettings,
  ) {}

  onApplicationBootstrap(): void {
    if (!this.settings.trackingUri || !this.role.worker) return;
    this.queue.work(MIRROR_JOB, ({ data, signal }) => this.copy(data.runId, signal));
  }

  /** Queues the copy for a worker. */
  async later(runId: number): Promise<void> {
    if (!this.settings.trackingUri || !(await this.runs.find(runId))?.finishedAt) return;
    await this.queue.send(MIRROR_JOB, { runId });
  }

  /** Tries the copy once, and queues it for a worker if that fails. */
  async now(runId: number): Promise<void> {
    if (!this.settings.trackingUri) return;
    await this.copy(runId).catch((error: unknown) => {
      const reason = messageOf(error instanceof Error ? (error.cause ?? error) : error);
      log.warn({ runId, reason }, 'Could not mirror the run to MLflow; a worker will try again');
      return this.later(runId);
    });
  }

  private async copy(runId: number, signal?: AbortSignal): Promise<void> {
    const run = await this.runs.find(runId);
    const status = run && FINAL_STATUSES[run.status];
    const { trackingUri, experimentName } = this.settings;
    if (!run || !status || !trackingUri) return;
    // Other MLflow clients on the machine may use a folder or a database. That must not stop this service.
    if (!/^https?:\/\//.test(trackingUri) || !URL.canParse(trackingUri))
      throw new Error('MLFLOW_TRACKING_URI must be the http or https address of a tracking server');
    const client = new MlflowClient(trackingUri, this.settings, signal);
    const remote = run.mlflowRunId
      ? await client.getRun(run.mlflowRunId)
      : await client.createRun(
          await client.experimentId(experimentName ?? `flightcast-${run.experiment}`),
          `${run.experiment}-${run.id}`,
          run.startedAt ?? run.createdAt,
        );
    await this.runs.setMlflowRun(runId, remote.run_id);
    await client.log(remote, batchOf(run));
    await client.finish(remote, status, run.finishedAt!);
    for await (const { name, content } of this.files.of(run)) {
      if (await client.upload(remote, name, content)) continue;
      return log.warn({ runId }, 'MLflow takes no artifacts; start it with --serve-artifacts');
    }
  }
}

import { createHash, randomUUID } from 'node:crypto';
import path from 'node:path';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ConflictError, InputError, NotFoundError } from '../../platform/errors.js';
import { QueueService } from '../../platform/queue/queue.service.js';
import { DataSurveyService } from '../data/data-survey.service.js';
import { gridPoints } from '../experiments/choices.js';
import { hasSameSettings } from '../experiments/equality.js';
import type { Experiment } from '../experiments/experiment.js';
import { ExperimentService } from '../experiments/experiment.service.js';
import type { Overrides } from '../experiments/parse.js';
import { caveatsOf } from '../pipeline/caveats.js';
import { ArtifactRepository } from './artifact.repository.js';
import { compareRuns } from './comparison.js';
import { RUN_JOB } from './jobs.js';
import type { ArtifactInfo, RunComparison, RunPlan } from './run.dto.js';
import type { Run, RunSummary, RunTrigger } from './run.entity.js';
import { type RunFilter, RunRepository } from './run.repository.js';

export interface RunRequest {
  /** A name, or a whole experiment for this run only. `default` unless given. */
  experiment?: unknown;
  overrides?: Overrides;
  /** What is to be stored under the name once the run has succeeded. A run of exactly that is no trial. */
  toBeStored?: Experiment;
  trigger: RunTrigger;
  /** The same request with the same key gives the first run again. */
  idempotencyKey?: string;
}

const MEDIA_TYPES: Record<string, string> = {
  '.csv': 'text/csv; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.yaml': 'application/yaml',
};

export const mediaTypeOf = (name: string) => MEDIA_TYPES[path.extname(name)] ?? 'application/octet-stream';

@Injectable()
export class RunService {
  constructor(
    private readonly database: Database,
    private readonly experiments: ExperimentService,
    private readonly survey: DataSurveyService,
    private readonly queue: QueueService,
    private readonly runs: RunRepository,
    private readonly artifacts: ArtifactRepository,
  ) {}

  /** Queues a run. An experiment that is wrong, or that the stored flights cannot serve, is an `InputError`. */
  async start(request: RunRequest, transaction?: Transaction): Promise<Run> {
    if (!transaction) return this.database.transaction((own) => this.start(request, own));
    const { trigger, idempotencyKey } = request;
    const runs = this.runs.in(transaction);
    const requestSha256 = createHash('sha256')
      .update(JSON.stringify([request.experiment ?? 'default', request.overrides ?? {}]))
      .digest('hex');
    let id = await this.earlierRun(idempotencyKey, requestSha256, transaction);
    if (id === undefined) {
      const definition = await this.experiments.resolve(request.experiment, request.overrides, transaction);
      await this.survey.of(definition, transaction);
      const written =
        request.toBeStored ?? (await this.experiments.find(definition.name, transaction))?.definition;
      const trial = !written || !hasSameSettings(definition, written);
      id = await runs.add({ definition, trigger, trial, idempotencyKey, requestSha256 });
      await this.dispatch(id, transaction);
    }
    return (await runs.find(id))!;
  }

  /** What a run would do. It refuses a wrong experiment as `start` does, but does not look at the flights. */
  async plan({ experiment, overrides }: Pick<RunRequest, 'experiment' | 'overrides'>): Promise<RunPlan> {
    const definition = await this.experiments.resolve(experiment, overrides);
    const { fast, crossValidation } = definition.train;
    return {
      experiment: definition.name,
      gridPoints: gridPoints(definition).length,
      folds: fast ? 0 : crossValidation.numFolds,
      warnings: caveatsOf(definition),
    };
  }

  /** Asks the workers to take a queued run. */
  async dispatch(runId: number, transaction: Transaction): Promise<void> {
    const id = randomUUID();
    await this.runs.in(transaction).setJob(runId, id);
    await this.queue.send(RUN_JOB, { runId }, { id, transaction });
  }

  async get(id: number): Promise<Run> {
    const run = await this.runs.find(id);
    if (!run) throw new NotFoundError(`There is no run ${id}`, 'id');
    return run;
  }

  /** Newest first. */
  list(filter: RunFilter): Promise<[RunSummary[], number]> {
    return this.runs.list(filter);
  }

  /** Its worker stops within a second, and stores nothing. */
  async cancel(id: number): Promise<Run> {
    await this.runs.cancel(id);
    const run = await this.get(id);
    if (run.status !== 'cancelled') throw new ConflictError(`Run ${id} has already ${run.status}`, 'id');
    return run;
  }

  async compare(ids: readonly number[]): Promise<RunComparison> {
    return compareRuns(await Promise.all(ids.map((id) => this.get(id))));
  }

  async listArtifacts(id: number): Promise<ArtifactInfo[]> {
    await this.get(id);
    const artifacts = await this.artifacts.list(id);
    return artifacts.map(({ name, bytes }) => ({ name, mediaType: mediaTypeOf(name), bytes }));
  }

  async readArtifact(id: number, name: string): Promise<Buffer> {
    const content = await this.artifacts.read(id, name);
    if (content) return content;
    const { status } = await this.get(id);
    throw new NotFoundError(`Run ${id} (${status}) has no artifact ${name}`, 'name');
  }

  private async earlierRun(key: string | undefined, requestSha256: string, transaction: Transaction) {
    if (key === undefined) return undefined;
    if (!/^[\x20-\x7e]{1,255}$/.test(key))
      throw new InputError('The idempotency key must be 1 to 255 ASCII characters', 'idempotencyKey');
    await transaction.lock(`run ${key}`);
    const earlier = await this.runs.in(transaction).findByKey(key);
    if (!earlier || earlier.requestSha256 === requestSha256) return earlier?.id;
    const message = `The idempotency key was used for run ${earlier.id}, which was a different request`;
    throw new ConflictError(message, 'idempotencyKey');
  }
}

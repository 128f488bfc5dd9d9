import { Injectable } from '@nestjs/common';
import { ModelRegistryService } from '../../models/model-registry.service.js';
import { PromotionService } from '../../models/promotion/promotion.service.js';
import { AlertsService } from '../../platform/alerts/alerts.service.js';
import { Database } from '../../platform/database/database.js';
import { ConflictError } from '../../platform/errors.js';
import { Settings } from '../../platform/platform.settings.js';
import type { Experiment } from '../experiments/experiment.js';
import { PreparationService } from '../pipeline/preparation.service.js';
import { searchAlone, type SearchRunner } from '../pipeline/search.js';
import { type TrainingResult, trainModel } from '../pipeline/train-model.js';
import { artifactsOf } from '../reports/artifacts.js';
import { ArtifactRepository } from '../runs/artifact.repository.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import { Journal } from '../runs/journal.js';
import { type Claim, RunRepository } from '../runs/run.repository.js';
import { RunService } from '../runs/run.service.js';
import { failedRunAlert } from './run-recovery.service.js';
import { SharedSearchService } from './shared-search.service.js';

const DONE = { step: 'Done', detail: '', fraction: 1, secondsRemaining: 0 };

/** Performs one attempt at a run, inside the training process: reads, trains, stores and decides on promotion. */
@Injectable()
export class RunExecutorService {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly runs: RunService,
    private readonly preparer: PreparationService,
    private readonly sharedSearch: SharedSearchService,
    private readonly registry: ModelRegistryService,
    private readonly promotions: PromotionService,
    private readonly alerts: AlertsService,
    private readonly artifacts: ArtifactRepository,
    private readonly runRepository: RunRepository,
  ) {}

  async run(claim: Claim, onJournal: (entries: JournalEntries) => void): Promise<void> {
    const { runId, lease } = claim;
    const { definition } = await this.runs.get(runId);
    const journal = new Journal(definition, onJournal);
    // An open snapshot keeps vacuum from clearing dead rows, so it is closed before anything is fitted.
    const preparation = await this.database.transaction(
      (snapshot) => this.preparer.prepare(definition, snapshot, journal),
      { snapshot: true },
    );
    const runSearch: SearchRunner = (search, progress) =>
      search.fitCount === 1 ? searchAlone(search, progress) : this.sharedSearch.lead(lease, search, progress);
    const trained = await trainModel(preparation, journal, { threads: this.settings.threads, runSearch });
    await journal.step('store', async () => {
      const version = await this.store(claim, definition, trained, journal.entries);
      await this.promotions.decide(definition.name, version);
    });
  }

  /** One transaction, which is rolled back if the run was cancelled or has passed to another worker. */
  private store(
    claim: Claim,
    definition: Experiment,
    trained: TrainingResult,
    entries: JournalEntries,
  ): Promise<number> {
    const { runId } = claim;
    const { bundle, holdout, result } = trained;
    return this.database.transaction(async (transaction) => {
      const { version } = await this.registry.register(definition.name, bundle, runId, transaction);
      const success = { ...entries, progress: DONE, modelVersion: version, holdout, result };
      const artifacts = artifactsOf({ ...success, id: runId, definition }, bundle);
      await this.artifacts.in(transaction).add(runId, artifacts);
      if (!(await this.runRepository.in(transaction).succeed(claim, success)))
        throw new ConflictError(`Run ${runId} is no longer this worker's`);
      if (await this.runRepository.in(transaction).mendsFailure(runId))
        await this.alerts.resolve(failedRunAlert(definition.name), transaction);
      return version;
    });
  }
}

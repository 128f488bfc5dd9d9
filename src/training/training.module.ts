import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { RegistryModule } from '../registry/registry.module.js';
import { DataSurvey } from './data/data-survey.js';
import { FitWorker } from './execution/fit-worker.js';
import { ForegroundTraining } from './execution/foreground-training.js';
import { RunRecovery } from './execution/run-recovery.js';
import { RunSupervisor } from './execution/run-supervisor.js';
import { SharedSearch } from './execution/shared-search.js';
import { RunExecutor } from './execution/run-executor.js';
import { TrainingWorker } from './execution/training-worker.js';
import { ExperimentService } from './experiments/experiment.service.js';
import { ExperimentsController } from './experiments/experiments.controller.js';
import { MlflowMirror } from './mlflow/mirror.js';
import { Preparer } from './pipeline/preparation.js';
import { ProfileController } from './profile/profile.controller.js';
import { ProfileService } from './profile/profile.service.js';
import { RunFiles } from './reports/run-files.js';
import { RunService } from './runs/run.service.js';
import { RunsController } from './runs/runs.controller.js';
import { FeatureExport } from './studies/feature-export.js';
import { PaperTables } from './studies/paper-tables.js';
import { TrainingSettings } from './training.settings.js';

@Module({
  imports: [HistoryModule, RegistryModule],
  controllers: [ExperimentsController, ProfileController, RunsController],
  providers: [
    DataSurvey,
    ExperimentService,
    FeatureExport,
    FitWorker,
    ForegroundTraining,
    MlflowMirror,
    PaperTables,
    Preparer,
    ProfileService,
    RunFiles,
    RunRecovery,
    RunService,
    RunSupervisor,
    SharedSearch,
    TrainingSettings,
    RunExecutor,
    TrainingWorker,
  ],
  exports: [ExperimentService, RunService],
})
export class TrainingModule {}

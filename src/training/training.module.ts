import { Module } from '@nestjs/common';
import { HistoryModule } from '../timeline/timeline.module.js';
import { RegistryModule } from '../models/models.module.js';
import { DataSurvey } from './data/data-survey.service.js';
import { FitWorker } from './execution/fit.worker.js';
import { ForegroundTraining } from './execution/foreground-training.service.js';
import { RunRecovery } from './execution/run-recovery.service.js';
import { RunSupervisor } from './execution/run-supervisor.service.js';
import { SharedSearch } from './execution/shared-search.service.js';
import { RunExecutor } from './execution/run-executor.service.js';
import { TrainingWorker } from './execution/run.worker.js';
import { ExperimentService } from './experiments/experiment.service.js';
import { ExperimentsController } from './experiments/experiments.controller.js';
import { MlflowMirror } from './mlflow/mlflow.service.js';
import { Preparer } from './pipeline/preparation.service.js';
import { ProfileController } from './profile/profile.controller.js';
import { ProfileService } from './profile/profile.service.js';
import { RunFiles } from './reports/run-files.service.js';
import { RunService } from './runs/run.service.js';
import { RunsController } from './runs/runs.controller.js';
import { FeatureExport } from './studies/feature-export.service.js';
import { PaperTables } from './studies/paper-tables.service.js';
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

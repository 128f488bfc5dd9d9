import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightsModule } from '../flights/flights.module.js';
import { ModelsModule } from '../models/models.module.js';
import { TimelineModule } from '../timeline/timeline.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { DataSurveyService } from './data/data-survey.service.js';
import { FitWorker } from './execution/fit.worker.js';
import { ForegroundTrainingService } from './execution/foreground-training.service.js';
import { RunExecutorService } from './execution/run-executor.service.js';
import { RunRecoveryService } from './execution/run-recovery.service.js';
import { RunSupervisorService } from './execution/run-supervisor.service.js';
import { RunWorker } from './execution/run.worker.js';
import { SearchRepository } from './execution/search.repository.js';
import { SharedSearchService } from './execution/shared-search.service.js';
import { ExperimentRepository } from './experiments/experiment.repository.js';
import { ExperimentService } from './experiments/experiment.service.js';
import { ExperimentsController } from './experiments/experiments.controller.js';
import { MlflowService } from './mlflow/mlflow.service.js';
import { PreparationService } from './pipeline/preparation.service.js';
import { ProfileController } from './profile/profile.controller.js';
import { ProfileRepository } from './profile/profile.repository.js';
import { ProfileService } from './profile/profile.service.js';
import { RunFilesService } from './reports/run-files.service.js';
import { ArtifactRepository } from './runs/artifact.repository.js';
import { RunRepository } from './runs/run.repository.js';
import { RunService } from './runs/run.service.js';
import { RunsController } from './runs/runs.controller.js';
import { FeatureExportService } from './studies/feature-export.service.js';
import { PaperTablesService } from './studies/paper-tables.service.js';
import { MlflowSettings, TrainingSettings } from './training.settings.js';

const exported = [ExperimentRepository, ExperimentService, RunRepository, RunService];

@Module({
  imports: [AirportsModule, FlightsModule, WeatherModule, TimelineModule, ModelsModule],
  controllers: [ExperimentsController, ProfileController, RunsController],
  providers: [
    ...exported,
    ArtifactRepository,
    DataSurveyService,
    FeatureExportService,
    FitWorker,
    ForegroundTrainingService,
    MlflowService,
    MlflowSettings,
    PaperTablesService,
    PreparationService,
    ProfileRepository,
    ProfileService,
    RunFilesService,
    RunRecoveryService,
    RunSupervisorService,
    SearchRepository,
    SharedSearchService,
    TrainingSettings,
    RunExecutorService,
    RunWorker,
  ],
  exports: exported,
})
export class TrainingModule {}

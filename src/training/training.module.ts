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
import { SharedSearchService } from './execution/shared-search.service.js';
import { ExperimentService } from './experiments/experiment.service.js';
import { ExperimentsController } from './experiments/experiments.controller.js';
import { MlflowService } from './mlflow/mlflow.service.js';
import { PreparationService } from './pipeline/preparation.service.js';
import { ProfileController } from './profile/profile.controller.js';
import { ProfileService } from './profile/profile.service.js';
import { RunFilesService } from './reports/run-files.service.js';
import { RunService } from './runs/run.service.js';
import { RunsController } from './runs/runs.controller.js';
import { FeatureExportService } from './studies/feature-export.service.js';
import { PaperTablesService } from './studies/paper-tables.service.js';
import { TrainingSettings } from './training.settings.js';

@Module({
  imports: [AirportsModule, FlightsModule, WeatherModule, TimelineModule, ModelsModule],
  controllers: [ExperimentsController, ProfileController, RunsController],
  providers: [
    DataSurveyService,
    ExperimentService,
    FeatureExportService,
    FitWorker,
    ForegroundTrainingService,
    MlflowService,
    PaperTablesService,
    PreparationService,
    ProfileService,
    RunFilesService,
    RunRecoveryService,
    RunService,
    RunSupervisorService,
    SharedSearchService,
    TrainingSettings,
    RunExecutorService,
    RunWorker,
  ],
  exports: [ExperimentService, RunService],
})
export class TrainingModule {}

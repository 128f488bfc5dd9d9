import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { ExperimentService } from './experiments/experiment.service.js';
import { ExperimentsController } from './experiments/experiments.controller.js';
import { DataSurvey } from './pipeline/data-survey.js';
import { RunService } from './runs/run.service.js';
import { RunsController } from './runs/runs.controller.js';

@Module({
  imports: [HistoryModule],
  controllers: [ExperimentsController, RunsController],
  providers: [DataSurvey, ExperimentService, RunService],
  exports: [ExperimentService, RunService],
})
export class TrainingModule {}

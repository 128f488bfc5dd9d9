import { Module } from '@nestjs/common';
import { AirportsModule } from '../../airports/airports.module.js';
import { ModelsModule } from '../../models/models.module.js';
import { TimelineModule } from '../../timeline/timeline.module.js';
import { PredictionsSettings } from '../predictions.settings.js';
import { LogLabelsService } from './log-labels.service.js';
import { LogStorageRepository } from './log-storage.repository.js';
import { LoggedPredictionRepository } from './logged-prediction.repository.js';
import { LoggedPredictionsController } from './logged-predictions.controller.js';
import { LoggedPredictionsService } from './logged-predictions.service.js';
import { PredictionLogService } from './prediction-log.service.js';

const exported = [LogLabelsService, PredictionLogService];

@Module({
  imports: [AirportsModule, ModelsModule, TimelineModule],
  controllers: [LoggedPredictionsController],
  providers: [
    ...exported,
    LoggedPredictionRepository,
    LoggedPredictionsService,
    LogStorageRepository,
    PredictionsSettings,
  ],
  exports: exported,
})
export class PredictionLogModule {}

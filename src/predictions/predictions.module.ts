import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { ImportsModule } from '../imports/imports.module.js';
import { ModelsModule } from '../models/models.module.js';
import { TimelineModule } from '../timeline/timeline.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { FileScoringService } from './file-scoring.service.js';
import { LogLabelsService } from './log/log-labels.service.js';
import { LogStorageRepository } from './log/log-storage.repository.js';
import { LoggedPredictionRepository } from './log/logged-prediction.repository.js';
import { LoggedPredictionsController } from './log/logged-predictions.controller.js';
import { LoggedPredictionsService } from './log/logged-predictions.service.js';
import { PredictionLogService } from './log/prediction-log.service.js';
import { PredictionController } from './prediction.controller.js';
import { PredictionGrpc } from './prediction.grpc.js';
import { PredictionService } from './prediction.service.js';
import { PredictionsSettings } from './predictions.settings.js';

const exported = [LogLabelsService, PredictionLogService];

@Module({
  imports: [AirportsModule, ImportsModule, ModelsModule, TimelineModule, WeatherModule],
  controllers: [PredictionController, LoggedPredictionsController],
  providers: [
    ...exported,
    FileScoringService,
    LoggedPredictionRepository,
    LoggedPredictionsService,
    LogStorageRepository,
    PredictionGrpc,
    PredictionService,
    PredictionsSettings,
  ],
  exports: exported,
})
export class PredictionsModule {}

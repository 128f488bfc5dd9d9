import { Module } from '@nestjs/common';
import { HistoryModule } from '../timeline/timeline.module.js';
import { IngestModule } from '../imports/imports.module.js';
import { MonitoringModule } from '../monitoring/monitoring.module.js';
import { RegistryModule } from '../models/models.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { FileScorer } from './file-scoring.service.js';
import { PredictionController } from './prediction.controller.js';
import { PredictionGrpc } from './prediction.grpc.js';
import { Predictor } from './prediction.service.js';
import { Timelines } from '../timeline/timeline.service.js';

@Module({
  imports: [HistoryModule, IngestModule, RegistryModule, WeatherModule, MonitoringModule],
  controllers: [PredictionController],
  providers: [Timelines, FileScorer, Predictor, PredictionGrpc],
})
export class PredictionModule {}

import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { IngestModule } from '../ingest/ingest.module.js';
import { MonitoringModule } from '../monitoring/monitoring.module.js';
import { RegistryModule } from '../registry/registry.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { FileScorer } from './file-scorer.js';
import { PredictionController } from './prediction.controller.js';
import { PredictionGrpc } from './prediction.grpc.js';
import { Predictor } from './predictor.js';
import { Timelines } from './recent/timelines.js';

@Module({
  imports: [HistoryModule, IngestModule, RegistryModule, WeatherModule, MonitoringModule],
  controllers: [PredictionController],
  providers: [Timelines, FileScorer, Predictor, PredictionGrpc],
})
export class PredictionModule {}

import { Module } from '@nestjs/common';
import { HistoryModule } from './timeline/timeline.module.js';
import { IngestModule } from './imports/imports.module.js';
import { MonitoringModule } from './monitoring/monitoring.module.js';
import { OperationsModule } from './operations/operations.module.js';
import { PlatformRoutesModule } from './platform/platform-routes.module.js';
import { PredictionModule } from './predictions/predictions.module.js';
import { RegistryModule } from './models/models.module.js';
import { SchedulingModule } from './scheduling/scheduling.module.js';
import { TrainingModule } from './training/training.module.js';
import { WeatherModule } from './weather/weather.module.js';

@Module({
  imports: [
    PlatformRoutesModule,
    HistoryModule,
    IngestModule,
    WeatherModule,
    RegistryModule,
    TrainingModule,
    MonitoringModule,
    PredictionModule,
    SchedulingModule,
    OperationsModule,
  ],
})
export class AppModule {}

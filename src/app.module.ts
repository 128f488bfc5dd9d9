import { Module } from '@nestjs/common';
import { AirportsModule } from './airports/airports.module.js';
import { FlightsModule } from './flights/flights.module.js';
import { ImportsModule } from './imports/imports.module.js';
import { ModelsModule } from './models/models.module.js';
import { MonitoringModule } from './monitoring/monitoring.module.js';
import { OperationsModule } from './operations/operations.module.js';
import { PlatformRoutesModule } from './platform/platform-routes.module.js';
import { PredictionsModule } from './predictions/predictions.module.js';
import { SchedulingModule } from './scheduling/scheduling.module.js';
import { TimelineModule } from './timeline/timeline.module.js';
import { TrainingModule } from './training/training.module.js';
import { WeatherModule } from './weather/weather.module.js';

@Module({
  imports: [
    PlatformRoutesModule,
    AirportsModule,
    FlightsModule,
    WeatherModule,
    ImportsModule,
    TimelineModule,
    ModelsModule,
    TrainingModule,
    PredictionsModule,
    MonitoringModule,
    SchedulingModule,
    OperationsModule,
  ],
})
export class AppModule {}

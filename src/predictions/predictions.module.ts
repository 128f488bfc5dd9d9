import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightsModule } from '../flights/flights.module.js';
import { ImportsModule } from '../imports/imports.module.js';
import { ModelsModule } from '../models/models.module.js';
import { TimelineModule } from '../timeline/timeline.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { FileScoringService } from './file-scoring.service.js';
import { FlightLookupService } from './flight/flight-lookup.service.js';
import { PredictionLogModule } from './log/prediction-log.module.js';
import { PredictionController } from './prediction.controller.js';
import { PredictionGrpc } from './prediction.grpc.js';
import { PredictionService } from './prediction.service.js';

@Module({
  imports: [
    AirportsModule,
    FlightsModule,
    ImportsModule,
    ModelsModule,
    PredictionLogModule,
    TimelineModule,
    WeatherModule,
  ],
  controllers: [PredictionController],
  providers: [FileScoringService, FlightLookupService, PredictionGrpc, PredictionService],
})
export class PredictionsModule {}

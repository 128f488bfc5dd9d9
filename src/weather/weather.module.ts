import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightsModule } from '../flights/flights.module.js';
import { FeedIntakeService } from './feed/feed-intake.service.js';
import { FeedStatusRepository } from './feed/feed-status.repository.js';
import { FeedStatusService } from './feed/feed-status.service.js';
import { PolledStationsService } from './feed/polled-stations.service.js';
import { PollerService } from './feed/poller.service.js';
import { WeatherClientService } from './feed/weather-client.service.js';
import { ForecastRepository } from './reports/forecast.repository.js';
import { LookupService } from './reports/lookup.service.js';
import { ObservationRepository } from './reports/observation.repository.js';
import { PushService } from './reports/push.service.js';
import { WatchedAirportRepository } from './watched-airport.repository.js';
import { WatchedAirportsService } from './watched-airports.service.js';
import { WeatherController } from './weather.controller.js';
import { WeatherSettings } from './weather.settings.js';

@Module({
  imports: [AirportsModule, FlightsModule],
  controllers: [WeatherController],
  providers: [
    ForecastRepository,
    ObservationRepository,
    FeedIntakeService,
    FeedStatusRepository,
    FeedStatusService,
    LookupService,
    PolledStationsService,
    PollerService,
    PushService,
    WatchedAirportRepository,
    WatchedAirportsService,
    WeatherClientService,
    WeatherSettings,
  ],
  exports: [ForecastRepository, ObservationRepository, FeedStatusService, WatchedAirportsService],
})
export class WeatherModule {}

import { Module } from '@nestjs/common';
import { HistoryModule } from '../timeline/timeline.module.js';
import { FeedIntake } from './feed/feed-intake.service.js';
import { FeedStatusRepository } from './feed/feed-status.repository.js';
import { FeedStatusService } from './feed/feed-status.service.js';
import { PolledStations } from './feed/polled-stations.service.js';
import { Poller } from './feed/poller.service.js';
import { WeatherClient } from './feed/weather-client.service.js';
import { LookupService } from './reports/lookup.service.js';
import { PushService } from './reports/push.service.js';
import { WatchedAirportRepository } from './watched-airport.repository.js';
import { WatchedAirports } from './watched-airports.service.js';
import { WeatherController } from './weather.controller.js';
import { WeatherSettings } from './weather.settings.js';

@Module({
  imports: [HistoryModule],
  controllers: [WeatherController],
  providers: [
    FeedIntake,
    FeedStatusRepository,
    FeedStatusService,
    LookupService,
    PolledStations,
    Poller,
    PushService,
    WatchedAirportRepository,
    WatchedAirports,
    WeatherClient,
    WeatherSettings,
  ],
  exports: [FeedStatusService, WatchedAirports],
})
export class WeatherModule {}

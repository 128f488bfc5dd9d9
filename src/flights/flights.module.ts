import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightFeedRepository } from './feed/feed-status.repository.js';
import { FlightFeedStatusService } from './feed/feed-status.service.js';
import { FlightFeedService } from './feed/flight-feed.service.js';
import { FlightRemovalService } from './flight-removal.service.js';
import { FlightWriterService } from './flight-writer.service.js';
import { FlightRepository } from './flight.repository.js';
import { FlightsController } from './flights.controller.js';
import { FlightsService } from './flights.service.js';
import { FlightsSettings } from './flights.settings.js';
import { FlightNewsRepository } from './news/flight-news.repository.js';

const exported = [
  FlightNewsRepository,
  FlightRemovalService,
  FlightWriterService,
  FlightFeedStatusService,
  FlightRepository,
  FlightsSettings,
];

@Module({
  imports: [AirportsModule],
  controllers: [FlightsController],
  providers: [...exported, FlightFeedService, FlightFeedRepository, FlightsService],
  exports: exported,
})
export class FlightsModule {}

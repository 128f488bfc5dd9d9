import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightFeedRepository } from './feed/feed-status.repository.js';
import { FlightFeedService } from './feed/feed-status.service.js';
import { FlightRepository } from './flight.repository.js';
import { FlightsController } from './flights.controller.js';
import { FlightsService } from './flights.service.js';
import { FlightsSettings } from './flights.settings.js';

const exported = [FlightFeedService, FlightRepository, FlightsSettings];

@Module({
  imports: [AirportsModule],
  controllers: [FlightsController],
  providers: [...exported, FlightFeedRepository, FlightsService],
  exports: exported,
})
export class FlightsModule {}

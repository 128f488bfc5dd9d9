import { Module } from '@nestjs/common';
import { FlightsModule } from '../flights/flights.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { TimelineLoaderService } from './timeline-loader.service.js';
import { TimelineService } from './timeline.service.js';
import { TimelineSettings } from './timeline.settings.js';

const exported = [TimelineLoaderService, TimelineService];

@Module({
  imports: [FlightsModule, WeatherModule],
  providers: [TimelineSettings, ...exported],
  exports: exported,
})
export class TimelineModule {}

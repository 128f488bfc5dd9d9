import { Module } from '@nestjs/common';
import { HistoryChanges } from './changes.js';
import { CoverageRepository } from './coverage.repository.js';
import { DataRevision } from './data-revision.js';
import { FlightFeedRepository } from './flights/flight-feed.repository.js';
import { FlightFeedService } from './flights/flight-feed.service.js';
import { FlightFeedSettings } from './flights/flight-feed.settings.js';
import { FlightRepository } from './flights/flight.repository.js';
import { DirectoryService } from './reference/directory.service.js';
import { ReferenceRepository } from './reference/reference.repository.js';
import { ForecastRepository } from './reports/forecast.repository.js';
import { ObservationRepository } from './reports/observation.repository.js';
import { SilverStore } from './storage/silver-store.js';
import { TimelineLoader } from './timeline-loader.js';

const exported = [
  CoverageRepository,
  DataRevision,
  DirectoryService,
  FlightFeedService,
  FlightFeedSettings,
  FlightRepository,
  ForecastRepository,
  HistoryChanges,
  ObservationRepository,
  ReferenceRepository,
  TimelineLoader,
];

@Module({ providers: [...exported, FlightFeedRepository, SilverStore], exports: exported })
export class HistoryModule {}

import { Module } from '@nestjs/common';
import { HistoryChanges } from '../platform/changes/data-changes.service.js';
import { CoverageRepository } from '../imports/coverage/coverage.repository.js';
import { DataRevision } from '../platform/changes/data-revision.repository.js';
import { FlightFeedRepository } from '../flights/feed/feed-status.repository.js';
import { FlightFeedService } from '../flights/feed/feed-status.service.js';
import { FlightFeedSettings } from '../flights/flights.settings.js';
import { FlightRepository } from '../flights/flight.repository.js';
import { DirectoryService } from '../airports/directory.service.js';
import { ReferenceRepository } from '../airports/reference.repository.js';
import { ForecastRepository } from '../weather/reports/forecast.repository.js';
import { ObservationRepository } from '../weather/reports/observation.repository.js';
import { SilverStore } from '../platform/database/bulk/bulk-table.repository.js';
import { TimelineLoader } from './timeline-loader.service.js';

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

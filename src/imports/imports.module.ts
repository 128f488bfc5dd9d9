import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightsModule } from '../flights/flights.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { CoverageController } from './coverage/coverage.controller.js';
import { CoverageRepository } from './coverage/coverage.repository.js';
import { DownloadRepository } from './download/download.repository.js';
import { ExportService } from './export/export.service.js';
import { FlightFileReaderService } from './flight-file-reader.service.js';
import { ImportRepository } from './import.repository.js';
import { ImportService } from './import.service.js';
import { ImportsController } from './imports.controller.js';
import { ImportsSettings } from './imports.settings.js';
import { OriginalRepository } from './original.repository.js';
import { RemovalService } from './removal/removal.service.js';
import { BatchWriterService } from './storing/batch-writer.service.js';
import { FileImportService } from './storing/file-import.service.js';
import { RecodeService } from './storing/recode.service.js';

const exported = [ExportService, FlightFileReaderService, ImportService, RemovalService];

@Module({
  imports: [AirportsModule, FlightsModule, WeatherModule],
  controllers: [CoverageController, ImportsController],
  providers: [
    ...exported,
    BatchWriterService,
    CoverageRepository,
    DownloadRepository,
    FileImportService,
    ImportRepository,
    ImportsSettings,
    OriginalRepository,
    RecodeService,
  ],
  exports: exported,
})
export class ImportsModule {}

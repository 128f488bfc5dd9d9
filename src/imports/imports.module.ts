import { Module } from '@nestjs/common';
import { HistoryModule } from '../timeline/timeline.module.js';
import { AirportsController } from '../airports/airports.controller.js';
import { CoverageController } from './coverage/coverage.controller.js';
import { ExportService } from './export/export.service.js';
import { FlightFileReader } from './flight-file-reader.service.js';
import { FlightsController } from '../flights/flights.controller.js';
import { FlightsService } from '../flights/flights.service.js';
import { BatchWriter } from './storing/batch-writer.service.js';
import { FileImporter } from './storing/file-import.service.js';
import { ImportRepository } from './import.repository.js';
import { ImportService } from './import.service.js';
import { ImportsController } from './imports.controller.js';
import { OriginalRepository } from './original.repository.js';
import { Recoder } from './storing/recode.service.js';
import { Limits } from './limits.js';

const exported = [ExportService, FlightFileReader, ImportService];

@Module({
  imports: [HistoryModule],
  controllers: [AirportsController, CoverageController, FlightsController, ImportsController],
  providers: [
    ...exported,
    BatchWriter,
    FileImporter,
    FlightsService,
    ImportRepository,
    Limits,
    OriginalRepository,
    Recoder,
  ],
  exports: exported,
})
export class IngestModule {}

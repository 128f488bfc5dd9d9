import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { AirportsController } from './catalogue/airports.controller.js';
import { CoverageController } from './catalogue/coverage.controller.js';
import { ExportService } from './export/export.service.js';
import { FlightFileReader } from './flights/flight-file-reader.js';
import { FlightsController } from './flights/flights.controller.js';
import { FlightsService } from './flights/flights.service.js';
import { BatchWriter } from './imports/batch-writer.js';
import { FileImporter } from './imports/file-importer.js';
import { ImportRepository } from './imports/import.repository.js';
import { ImportService } from './imports/import.service.js';
import { ImportsController } from './imports/imports.controller.js';
import { OriginalRepository } from './imports/original.repository.js';
import { Recoder } from './imports/recoder.js';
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

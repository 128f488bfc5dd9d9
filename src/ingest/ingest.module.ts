import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { FlightFileReader } from './flights/flight-file-reader.js';
import { BatchWriter } from './imports/batch-writer.js';
import { FileImporter } from './imports/file-importer.js';
import { ImportRepository } from './imports/import.repository.js';
import { ImportService } from './imports/import.service.js';
import { OriginalRepository } from './imports/original.repository.js';
import { Recoder } from './imports/recoder.js';
import { Limits } from './limits.js';

const exported = [FlightFileReader, ImportService];

@Module({
  imports: [HistoryModule],
  providers: [...exported, BatchWriter, FileImporter, ImportRepository, Limits, OriginalRepository, Recoder],
  exports: exported,
})
export class IngestModule {}

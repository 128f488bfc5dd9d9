import { Module } from '@nestjs/common';
import { HistoryModule } from '../../history/history.module.js';
import { IngestModule } from '../ingest.module.js';
import { DownloadRepository } from './download.repository.js';
import { DownloadService } from './download.service.js';
import { DownloadSettings } from './download.settings.js';
import { MonthDownloader } from './month-downloader.js';

@Module({
  imports: [HistoryModule, IngestModule],
  providers: [DownloadRepository, DownloadService, DownloadSettings, MonthDownloader],
  exports: [DownloadService],
})
export class DownloadModule {}

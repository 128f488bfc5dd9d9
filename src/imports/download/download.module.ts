import { Module } from '@nestjs/common';
import { HistoryModule } from '../../timeline/timeline.module.js';
import { IngestModule } from '../imports.module.js';
import { DownloadRepository } from './download.repository.js';
import { DownloadService } from './download.service.js';
import { DownloadSettings } from './download.settings.js';
import { MonthDownloader } from './month-download.service.js';

@Module({
  imports: [HistoryModule, IngestModule],
  providers: [DownloadRepository, DownloadService, DownloadSettings, MonthDownloader],
  exports: [DownloadService],
})
export class DownloadModule {}

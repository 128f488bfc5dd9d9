import { Module } from '@nestjs/common';
import { AirportsModule } from '../../airports/airports.module.js';
import { FlightsModule } from '../../flights/flights.module.js';
import { ImportsModule } from '../imports.module.js';
import { DownloadSettings } from '../imports.settings.js';
import { DownloadRepository } from './download.repository.js';
import { DownloadService } from './download.service.js';
import { MonthDownloadService } from './month-download.service.js';

@Module({
  imports: [AirportsModule, FlightsModule, ImportsModule],
  providers: [DownloadRepository, DownloadService, DownloadSettings, MonthDownloadService],
  exports: [DownloadService],
})
export class DownloadModule {}

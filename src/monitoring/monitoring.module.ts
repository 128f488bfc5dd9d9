import { Module } from '@nestjs/common';
import { LogStorageRepository } from './log/log-storage.repository.js';
import { PredictionLog } from './log/prediction-log.js';
import { MonitoringSettings } from './monitoring.settings.js';

@Module({
  providers: [LogStorageRepository, MonitoringSettings, PredictionLog],
  exports: [PredictionLog],
})
export class MonitoringModule {}

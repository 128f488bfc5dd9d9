import { Module } from '@nestjs/common';
import { HistoryModule } from '../timeline/timeline.module.js';
import { RegistryModule } from '../models/models.module.js';
import { DriftAlerts } from './drift/drift-alerts.service.js';
import { DriftReportsController } from './drift/drift-reports.controller.js';
import { DriftReports } from './drift/drift-reports.service.js';
import { DriftSubjects } from './drift/drift-sample.service.js';
import { LogStorageRepository } from '../predictions/log/log-storage.repository.js';
import { LoggedPredictionRepository } from '../predictions/log/logged-prediction.repository.js';
import { LoggedPredictionsController } from '../predictions/log/logged-predictions.controller.js';
import { LoggedPredictions } from '../predictions/log/logged-predictions.service.js';
import { Outcomes } from '../predictions/log/log-labels.service.js';
import { PredictionLog } from '../predictions/log/prediction-log.service.js';
import { MonitoringSettings } from '../predictions/predictions.settings.js';
import { LiveQualityController } from './quality/live-quality.controller.js';
import { LiveQualityService } from './quality/live-quality.service.js';

@Module({
  imports: [HistoryModule, RegistryModule],
  controllers: [DriftReportsController, LiveQualityController, LoggedPredictionsController],
  providers: [
    DriftAlerts,
    DriftReports,
    DriftSubjects,
    LiveQualityService,
    LoggedPredictionRepository,
    LoggedPredictions,
    LogStorageRepository,
    MonitoringSettings,
    Outcomes,
    PredictionLog,
  ],
  exports: [DriftReports, LiveQualityService, PredictionLog],
})
export class MonitoringModule {}

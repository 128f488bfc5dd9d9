import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { RegistryModule } from '../registry/registry.module.js';
import { DriftAlerts } from './drift/drift-alerts.js';
import { DriftReportsController } from './drift/drift-reports.controller.js';
import { DriftReports } from './drift/drift-reports.js';
import { DriftSubjects } from './drift/drift-subjects.js';
import { LogStorageRepository } from './log/log-storage.repository.js';
import { LoggedPredictionRepository } from './log/logged-prediction.repository.js';
import { LoggedPredictionsController } from './log/logged-predictions.controller.js';
import { LoggedPredictions } from './log/logged-predictions.js';
import { Outcomes } from './log/outcomes.js';
import { PredictionLog } from './log/prediction-log.js';
import { MonitoringSettings } from './monitoring.settings.js';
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

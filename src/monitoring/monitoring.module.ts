import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightsModule } from '../flights/flights.module.js';
import { ModelsModule } from '../models/models.module.js';
import { PredictionLogModule } from '../predictions/log/prediction-log.module.js';
import { DriftAlertsService } from './drift/drift-alerts.service.js';
import { DriftReportRepository } from './drift/drift-report.repository.js';
import { DriftReportsController } from './drift/drift-reports.controller.js';
import { DriftReportsService } from './drift/drift-reports.service.js';
import { DriftSampleService } from './drift/drift-sample.service.js';
import { LiveQualityController } from './quality/live-quality.controller.js';
import { LiveQualityService } from './quality/live-quality.service.js';

const exported = [DriftReportsService, LiveQualityService];

@Module({
  imports: [AirportsModule, FlightsModule, ModelsModule, PredictionLogModule],
  controllers: [DriftReportsController, LiveQualityController],
  providers: [...exported, DriftAlertsService, DriftReportRepository, DriftSampleService],
  exports: exported,
})
export class MonitoringModule {}

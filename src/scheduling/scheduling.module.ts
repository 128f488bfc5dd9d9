import { Module } from '@nestjs/common';
import { FlightsModule } from '../flights/flights.module.js';
import { DownloadModule } from '../imports/download/download.module.js';
import { ModelsModule } from '../models/models.module.js';
import { MonitoringModule } from '../monitoring/monitoring.module.js';
import { TrainingModule } from '../training/training.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { ScheduleRepository } from './schedules/schedule.repository.js';
import { SchedulesController } from './schedules/schedules.controller.js';
import { SchedulesService } from './schedules/schedules.service.js';
import { DownloadTaskService } from './tasks/download-task.service.js';
import { DriftTaskService } from './tasks/drift-task.service.js';
import { RetrainTaskService } from './tasks/retrain-task.service.js';
import { TickWorker } from './tasks/tick.worker.js';
import { TickerService } from './ticker.service.js';
import { FeedWatchService } from './feed-watch.service.js';

@Module({
  imports: [DownloadModule, FlightsModule, ModelsModule, MonitoringModule, TrainingModule, WeatherModule],
  controllers: [SchedulesController],
  providers: [
    DriftTaskService,
    FeedWatchService,
    DownloadTaskService,
    RetrainTaskService,
    ScheduleRepository,
    SchedulesService,
    TickerService,
    TickWorker,
  ],
})
export class SchedulingModule {}

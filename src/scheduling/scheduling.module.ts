import { Module } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { HistoryModule } from '../timeline/timeline.module.js';
import { DownloadModule } from '../imports/download/download.module.js';
import { MonitoringModule } from '../monitoring/monitoring.module.js';
import { TrainingModule } from '../training/training.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { SchedulesController } from './schedules/schedules.controller.js';
import { Schedules } from './schedules/schedules.service.js';
import { DriftTask } from './tasks/drift-task.service.js';
import { NewMonths } from './tasks/download-task.service.js';
import { RetrainTask } from './tasks/retrain-task.service.js';
import { TickWorker } from './tasks/tick.worker.js';
import { Ticker } from './ticker.service.js';
import { FeedWatch } from './upkeep/feed-watch.service.js';
import { Upkeep } from './upkeep/upkeep.service.js';

@Module({
  imports: [
    ScheduleModule.forRoot(),
    DownloadModule,
    HistoryModule,
    MonitoringModule,
    TrainingModule,
    WeatherModule,
  ],
  controllers: [SchedulesController],
  providers: [DriftTask, FeedWatch, NewMonths, RetrainTask, Schedules, Ticker, TickWorker, Upkeep],
})
export class SchedulingModule {}

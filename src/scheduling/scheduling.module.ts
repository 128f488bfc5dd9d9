import { Module } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { HistoryModule } from '../history/history.module.js';
import { DownloadModule } from '../ingest/download/download.module.js';
import { MonitoringModule } from '../monitoring/monitoring.module.js';
import { TrainingModule } from '../training/training.module.js';
import { WeatherModule } from '../weather/weather.module.js';
import { SchedulesController } from './schedules/schedules.controller.js';
import { Schedules } from './schedules/schedules.js';
import { DriftTask } from './tasks/drift-task.js';
import { NewMonths } from './tasks/new-months.js';
import { RetrainTask } from './tasks/retrain-task.js';
import { TickWorker } from './tasks/tick-worker.js';
import { Ticker } from './ticker.js';
import { FeedWatch } from './upkeep/feed-watch.js';
import { Upkeep } from './upkeep/upkeep.js';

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

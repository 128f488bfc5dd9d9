import { Module } from '@nestjs/common';
import { AirportsModule } from '../airports/airports.module.js';
import { FlightsModule } from '../flights/flights.module.js';
import { TimelineModule } from '../timeline/timeline.module.js';
import { BacktestService } from './backtest.service.js';
import { ModelControlsController } from './model-controls.controller.js';
import { ModelRegistryService } from './model-registry.service.js';
import { ModelsController } from './models.controller.js';
import { ComparisonService } from './promotion/comparison.service.js';
import { ModelControlsService } from './promotion/model-controls.service.js';
import { PromotionService } from './promotion/promotion.service.js';
import { ServingModelsService } from './serving-models.service.js';
import { ModelRepository } from './versions/model.repository.js';

const exported = [
  BacktestService,
  ModelControlsService,
  ModelRegistryService,
  ModelRepository,
  PromotionService,
  ServingModelsService,
];

@Module({
  imports: [AirportsModule, FlightsModule, TimelineModule],
  controllers: [ModelsController, ModelControlsController],
  providers: [...exported, ComparisonService],
  exports: exported,
})
export class ModelsModule {}

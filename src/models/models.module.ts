import { Module } from '@nestjs/common';
import { HistoryModule } from '../timeline/timeline.module.js';
import { Backtests } from './backtest.service.js';
import { ModelControlsController } from './model-controls.controller.js';
import { ModelsController } from './models.controller.js';
import { ModelRegistry } from './model-registry.service.js';
import { Judge } from './promotion/comparison.service.js';
import { ModelControls } from './promotion/model-controls.service.js';
import { Promotions } from './promotion/promotion.service.js';
import { ServingModels } from './serving-models.service.js';

const exported = [Backtests, ModelControls, ModelRegistry, Promotions, ServingModels];

@Module({
  imports: [HistoryModule],
  controllers: [ModelsController, ModelControlsController],
  providers: [...exported, Judge],
  exports: exported,
})
export class RegistryModule {}

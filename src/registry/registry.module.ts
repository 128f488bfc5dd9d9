import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { Backtests } from './backtests.js';
import { ModelControlsController } from './http/model-controls.controller.js';
import { ModelsController } from './http/models.controller.js';
import { ModelRegistry } from './model-registry.js';
import { Judge } from './promotion/judge.js';
import { ModelControls } from './promotion/model-controls.js';
import { Promotions } from './promotion/promotions.js';
import { ServingModels } from './serving-models.js';

const exported = [Backtests, ModelControls, ModelRegistry, Promotions, ServingModels];

@Module({
  imports: [HistoryModule],
  controllers: [ModelsController, ModelControlsController],
  providers: [...exported, Judge],
  exports: exported,
})
export class RegistryModule {}

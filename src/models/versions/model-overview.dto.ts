import { ApiProperty } from '@nestjs/swagger';
import { ModelVersion } from './model-version.entity.js';
import { Model } from './model.entity.js';

export class ModelOverview extends Model {
  @ApiProperty({ type: ModelVersion })
  serving!: ModelVersion;
}

import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiPropertyOptional, ApiTags } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, Max, Min } from 'class-validator';
import { MAX_VERSION } from '../../models/model-name.js';
import { ModelPath } from '../../models/model-requests.dto.js';
import { RequireScope } from '../../platform/auth/scope.js';
import { LiveQuality } from './live-quality.dto.js';
import { LiveQualityService } from './live-quality.service.js';

class QualityQuery {
  @ApiPropertyOptional({ type: 'integer', minimum: 1, maximum: 366, default: 7 })
  @Type(() => Number)
  @Max(366)
  @Min(1)
  @IsInt()
  days: number = 7;

  @ApiPropertyOptional({ type: 'integer', description: 'By default the serving one.' })
  @Type(() => Number)
  @Max(MAX_VERSION)
  @Min(1)
  @IsInt()
  @IsOptional()
  version?: number;
}

@ApiTags('Monitoring')
@Controller('v1/models/:name/quality')
export class LiveQualityController {
  constructor(private readonly quality: LiveQualityService) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: "Compare a model's recent predictions, and its shadow's, with their outcomes" })
  @ApiOkResponse({ type: LiveQuality })
  get(@Param() { name }: ModelPath, @Query() query: QualityQuery): Promise<LiveQuality> {
    return this.quality.of(name, query);
  }
}

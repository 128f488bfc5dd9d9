import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { RequireScope } from '../platform/auth/scope.js';
import { BatchAnswer, Prediction } from './answer/prediction.js';
import { Predictor } from './predictor.js';
import { BatchRequest, PredictionRequest } from './request/prediction-request.js';
import { readBatch } from './request/read-request.js';

@ApiTags('Predictions')
@Controller('v1/predictions')
export class PredictionController {
  constructor(private readonly predictor: Predictor) {}

  @Post()
  @HttpCode(200)
  @RequireScope('predict')
  @ApiOperation({ summary: 'How likely a flight is to arrive late' })
  @ApiBody({ type: PredictionRequest })
  @ApiOkResponse({ type: Prediction })
  predict(@Body() body: unknown): Promise<Prediction> {
    return this.predictor.predict(body);
  }

  @Post('batch')
  @HttpCode(200)
  @RequireScope('predict')
  @ApiOperation({ summary: 'The same for many flights; a bad one gets its own error' })
  @ApiBody({ type: BatchRequest })
  @ApiOkResponse({ type: BatchAnswer })
  async predictBatch(@Body() body: unknown): Promise<BatchAnswer> {
    return { results: await this.predictor.predictAll(readBatch(body)) };
  }
}

import { Controller, HttpCode, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { RequireScope } from '../platform/auth/scope.js';
import { BatchAnswer, Prediction } from './answer/prediction.dto.js';
import { PredictionService } from './prediction.service.js';
import { EXAMPLE_REQUESTS } from './request/examples.js';
import { BatchRequest, PredictionRequest } from './request/prediction-request.dto.js';
import { readBatch } from './request/read-request.js';

const EXAMPLES = {
  byNumber: { summary: 'A stored flight, by number and date', value: EXAMPLE_REQUESTS.byNumber },
  described: { summary: 'Any flight, described', value: EXAMPLE_REQUESTS.described },
};

// The handlers send their replies themselves. Nest keeps a returned value in a WeakMap, which would make every
// request survive the garbage collector's cheap young-generation passes.
@ApiTags('Predictions')
@Controller('v1/predictions')
export class PredictionController {
  constructor(private readonly predictor: PredictionService) {}

  @Post()
  @HttpCode(200)
  @RequireScope('predict')
  @ApiOperation({ summary: 'How likely a flight is to arrive late' })
  @ApiBody({ type: PredictionRequest, examples: EXAMPLES })
  @ApiOkResponse({ type: Prediction })
  async predict(@Req() { body }: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    reply.send(await this.predictor.predict(body));
  }

  @Post('batch')
  @HttpCode(200)
  @RequireScope('predict')
  @ApiOperation({ summary: 'The same for many flights; a bad one gets its own error' })
  @ApiBody({
    type: BatchRequest,
    examples: { both: { value: { flights: Object.values(EXAMPLE_REQUESTS) } } },
  })
  @ApiOkResponse({ type: BatchAnswer })
  async predictBatch(@Req() { body }: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    reply.send({ results: await this.predictor.predictAll(readBatch(body)) } satisfies BatchAnswer);
  }
}

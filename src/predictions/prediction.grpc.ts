import { Injectable, type OnModuleInit } from '@nestjs/common';
import {
  PredictionServiceService,
  PredictResponse,
} from '../platform/grpc/generated/flightcast/v1/prediction.js';
import { GrpcServerService } from '../platform/grpc/grpc-server.service.js';
import type { BatchResult } from './answer/prediction.dto.js';
import { PredictionService } from './prediction.service.js';
import { readBatch } from './request/read-request.js';

const EMPTY = PredictResponse.decode(new Uint8Array());

const toMessage = (result: BatchResult): PredictResponse => ({ ...EMPTY, ...result });

@Injectable()
export class PredictionGrpc implements OnModuleInit {
  constructor(
    private readonly server: GrpcServerService,
    private readonly predictor: PredictionService,
  ) {}

  onModuleInit(): void {
    const { predictor } = this;
    this.server.register(PredictionServiceService, {
      predict: { scope: 'predict', handle: (request) => predictor.predict(request) },
      predictStream: {
        scope: 'predict',
        handle: (request) => predictor.predictOrRefuse(request).then(toMessage),
      },
      predictBatch: {
        scope: 'predict',
        handle: async (request) => ({
          results: (await predictor.predictAll(readBatch(request))).map(toMessage),
        }),
      },
    });
  }
}

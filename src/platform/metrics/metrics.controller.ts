import { Controller, Get, Header } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiProduces, ApiTags } from '@nestjs/swagger';
import { collectDefaultMetrics, prometheusContentType } from 'prom-client';
import { RequireScope } from '../auth/scope.js';
import { MetricsService } from './metrics.service.js';

@ApiTags('Health')
@Controller('metrics')
export class MetricsController {
  constructor(private readonly metrics: MetricsService) {
    collectDefaultMetrics({ register: metrics.registry, eventLoopMonitoringPrecision: 50 });
  }

  @Get()
  @RequireScope('read')
  @Header('content-type', prometheusContentType)
  @ApiOperation({ summary: 'Prometheus metrics of this process' })
  @ApiProduces('text/plain')
  @ApiOkResponse({ type: String })
  scrape(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}

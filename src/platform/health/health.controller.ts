import { Controller, Get, Res, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { HealthCheck, HealthCheckService, HealthIndicatorService } from '@nestjs/terminus';
import type { FastifyReply } from 'fastify';
import { Public } from '../auth/scope.js';
import { ReadinessService } from './readiness.service.js';

@ApiTags('Health')
@Controller('health')
export class HealthController {
  constructor(
    private readonly health: HealthCheckService,
    private readonly indicators: HealthIndicatorService,
    private readonly readiness: ReadinessService,
  ) {}

  @Get('live')
  @Public()
  @HealthCheck()
  @ApiOperation({ summary: 'Whether the process answers' })
  live() {
    return this.health.check([]);
  }

  @Get('ready')
  @Public()
  @HealthCheck()
  @ApiOperation({ summary: 'Whether predictions can be served; on a worker, whether jobs can be taken' })
  ready(@Res({ passthrough: true }) reply: FastifyReply) {
    const checks = this.readiness.report().map(({ name, problem }) => () => {
      const indicator = this.indicators.check(name);
      return problem === undefined ? indicator.up() : indicator.down(problem);
    });
    // Keeps the report of each check, which problem details would drop.
    return this.health.check(checks).catch((error: unknown) => {
      if (!(error instanceof ServiceUnavailableException)) throw error;
      reply.status(error.getStatus());
      return error.getResponse();
    });
  }
}

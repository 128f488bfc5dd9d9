import {
  Body,
  Controller,
  Get,
  Header,
  Headers,
  HttpCode,
  Param,
  Post,
  Query,
  Res,
  StreamableFile,
} from '@nestjs/common';
import { ApiAcceptedResponse, ApiHeader, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { RequireScope } from '../../platform/auth/scope.js';
import { IdPath } from '../../platform/http/id-path.dto.js';
import { ApiPage, type Page, pageOf, PageQuery, pageWithin } from '../../platform/http/paging.dto.js';
import {
  ArtifactInfo,
  ArtifactPath,
  CompareQuery,
  RunComparison,
  RunPlan,
  RunQuery,
  StartRunBody,
} from './run.dto.js';
import { Run, RunSummary } from './run.entity.js';
import { mediaTypeOf, RunService } from './run.service.js';

@ApiTags('Runs')
@Controller('v1/runs')
export class RunsController {
  constructor(private readonly runs: RunService) {}

  @Post()
  @HttpCode(202)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Start a retrain' })
  @ApiHeader({
    name: 'idempotency-key',
    required: false,
    description: 'The same request with the same key gives the first run again.',
  })
  @ApiAcceptedResponse({ type: Run })
  async start(
    @Body() { experiment, overrides }: StartRunBody,
    @Res({ passthrough: true }) reply: FastifyReply,
    @Headers('idempotency-key') idempotencyKey?: string,
  ): Promise<Run> {
    const run = await this.runs.start({ experiment, overrides, trigger: 'api', idempotencyKey });
    reply.header('location', `/v1/runs/${run.id}`);
    return run;
  }

  @Post('plan')
  @HttpCode(200)
  @RequireScope('read')
  @ApiOperation({ summary: 'Tell what a retrain would do, with its warnings, and start nothing' })
  @ApiOkResponse({ type: RunPlan })
  plan(@Body() body: StartRunBody): Promise<RunPlan> {
    return this.runs.plan(body);
  }

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'List runs, newest first' })
  @ApiPage(RunSummary)
  async list(@Query() query: RunQuery): Promise<Page<RunSummary>> {
    return pageOf(await this.runs.list(query), query);
  }

  @Get('compare')
  @RequireScope('read')
  @ApiOperation({ summary: 'Compare runs side by side' })
  @ApiOkResponse({ type: RunComparison })
  compare(@Query() { ids }: CompareQuery): Promise<RunComparison> {
    return this.runs.compare(ids);
  }

  @Get(':id')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get a run, with its progress and results' })
  @ApiOkResponse({ type: Run })
  get(@Param() { id }: IdPath): Promise<Run> {
    return this.runs.get(id);
  }

  @Post(':id/cancel')
  @HttpCode(200)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Cancel a queued or running run' })
  @ApiOkResponse({ type: Run })
  cancel(@Param() { id }: IdPath): Promise<Run> {
    return this.runs.cancel(id);
  }

  @Get(':id/artifacts')
  @RequireScope('read')
  @ApiOperation({ summary: "List a run's files" })
  @ApiPage(ArtifactInfo)
  async artifacts(@Param() { id }: IdPath, @Query() query: PageQuery): Promise<Page<ArtifactInfo>> {
    return pageWithin(await this.runs.listArtifacts(id), query);
  }

  @Get(':id/artifacts/:name')
  @RequireScope('read')
  @Header('content-security-policy', "sandbox; default-src 'none'; style-src 'unsafe-inline'")
  @ApiOperation({ summary: "Download one of a run's files" })
  @ApiOkResponse({ content: { '*/*': { schema: { type: 'string', format: 'binary' } } } })
  async artifact(@Param() { id, name }: ArtifactPath): Promise<StreamableFile> {
    const content = await this.runs.readArtifact(id, name);
    return new StreamableFile(content, {
      type: mediaTypeOf(name),
      disposition: `inline; filename="${name}"`,
    });
  }
}

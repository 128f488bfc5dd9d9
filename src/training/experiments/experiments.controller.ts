import {
  applyDecorators,
  Body,
  Controller,
  Delete,
  Get,
  HttpCode,
  type OnModuleInit,
  Param,
  Post,
  Put,
  Query,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import {
  ApiBody,
  ApiConsumes,
  ApiCreatedResponse,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiOperation,
  ApiTags,
} from '@nestjs/swagger';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { RequireScope } from '../../platform/auth/scope.js';
import { ApiPage, type Page, pageOf, PageQuery } from '../../platform/http/paging.dto.js';
import { decodeText } from '../../platform/text.js';
import { ExperimentPath, NamedExperiment } from './experiment.dto.js';
import { EXPERIMENT_SCHEMA } from './experiment.js';
import { ExperimentService } from './experiment.service.js';

const YAML_TYPES = ['application/yaml', 'application/x-yaml', 'text/yaml'];

const ExperimentBody = () =>
  applyDecorators(
    ApiConsumes('application/json', 'application/yaml'),
    ApiBody({
      description: 'As /v1/experiment-schema describes it. Comments in YAML are kept.',
      schema: {
        type: 'object',
        additionalProperties: true,
        example: { name: 'late-60', label: { thresholdMinutes: 60 }, train: { fast: true } },
      },
    }),
  );

const textOf = (body: unknown) => (Buffer.isBuffer(body) ? decodeText(body) : body);

@ApiTags('Experiments')
@Controller('v1')
export class ExperimentsController implements OnModuleInit {
  constructor(
    private readonly experiments: ExperimentService,
    private readonly host: HttpAdapterHost,
  ) {}

  onModuleInit(): void {
    // A command has no HTTP server.
    this.host.httpAdapter
      ?.getInstance<FastifyInstance>()
      .addContentTypeParser(YAML_TYPES, { parseAs: 'buffer' }, (_: FastifyRequest, body: Buffer) =>
        Promise.resolve(body),
      );
  }

  @Get('experiment-schema')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get the JSON Schema of experiments' })
  @ApiOkResponse({ schema: { type: 'object', additionalProperties: true } })
  schema(): object {
    return EXPERIMENT_SCHEMA;
  }

  @Get('experiments')
  @RequireScope('read')
  @ApiOperation({ summary: 'List stored and shipped experiments' })
  @ApiPage(NamedExperiment)
  async list(@Query() query: PageQuery): Promise<Page<NamedExperiment>> {
    return pageOf(await this.experiments.list(query), query);
  }

  @Post('experiments')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Store an experiment under the name that it gives' })
  @ExperimentBody()
  @ApiCreatedResponse({ type: NamedExperiment })
  create(@Body() body: unknown): Promise<NamedExperiment> {
    return this.experiments.save(textOf(body));
  }

  @Get('experiments/:name')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get an experiment' })
  @ApiOkResponse({ type: NamedExperiment })
  get(@Param() { name }: ExperimentPath): Promise<NamedExperiment> {
    return this.experiments.get(name);
  }

  @Put('experiments/:name')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Store or replace an experiment' })
  @ExperimentBody()
  @ApiOkResponse({ type: NamedExperiment })
  replace(@Param() { name }: ExperimentPath, @Body() body: unknown): Promise<NamedExperiment> {
    return this.experiments.save(textOf(body), name);
  }

  @Delete('experiments/:name')
  @HttpCode(204)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Delete a stored experiment that has no schedule; its runs and models stay' })
  @ApiNoContentResponse()
  remove(@Param() { name }: ExperimentPath): Promise<void> {
    return this.experiments.remove(name);
  }
}

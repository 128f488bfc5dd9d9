import { Body, Controller, Get, type OnModuleInit, Param, Post, Query, StreamableFile } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import {
  ApiBody,
  ApiConsumes,
  ApiCreatedResponse,
  ApiOkResponse,
  ApiOperation,
  ApiProduces,
  ApiTags,
} from '@nestjs/swagger';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Actor } from '../platform/auth/actor.js';
import { RequireScope } from '../platform/auth/scope.js';
import { InputError } from '../platform/errors.js';
import { ApiPage, type Page, pageOf, PageQuery } from '../platform/http/paging.dto.js';
import { MAX_BUNDLE_BYTES, ModelRegistryService } from './model-registry.service.js';
import { ModelPath, VersionPath } from './model-requests.dto.js';
import { ModelEvent } from './versions/model-event.entity.js';
import { ModelOverview } from './versions/model-overview.dto.js';
import { ModelVersion } from './versions/model-version.entity.js';

const BUNDLE_TYPE = 'application/vnd.flightcast.model';
const BINARY = { schema: { type: 'string', format: 'binary' } } as const;

@ApiTags('Models')
@Controller('v1/models')
export class ModelsController implements OnModuleInit {
  constructor(
    private readonly registry: ModelRegistryService,
    private readonly host: HttpAdapterHost,
  ) {}

  onModuleInit(): void {
    const options = { parseAs: 'buffer', bodyLimit: MAX_BUNDLE_BYTES } as const;
    // A command has no HTTP server.
    this.host.httpAdapter
      ?.getInstance<FastifyInstance>()
      .addContentTypeParser(BUNDLE_TYPE, options, (_: FastifyRequest, body: Buffer) => Promise.resolve(body));
  }

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'List models, each with its serving version' })
  @ApiPage(ModelOverview)
  async list(@Query() query: PageQuery): Promise<Page<ModelOverview>> {
    return pageOf(await this.registry.list(query), query);
  }

  @Get(':name')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get a model' })
  @ApiOkResponse({ type: ModelOverview })
  get(@Param() { name }: ModelPath): Promise<ModelOverview> {
    return this.registry.get(name);
  }

  @Get(':name/history')
  @RequireScope('read')
  @ApiOperation({ summary: 'List what served when and why, newest first' })
  @ApiPage(ModelEvent)
  async history(@Param() { name }: ModelPath, @Query() query: PageQuery): Promise<Page<ModelEvent>> {
    return pageOf(await this.registry.history(name, query), query);
  }

  @Get(':name/versions')
  @RequireScope('read')
  @ApiOperation({ summary: "List a model's versions, newest first" })
  @ApiPage(ModelVersion)
  async versions(@Param() { name }: ModelPath, @Query() query: PageQuery): Promise<Page<ModelVersion>> {
    return pageOf(await this.registry.versions(name, query), query);
  }

  @Get(':name/versions/:version')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get a version' })
  @ApiOkResponse({ type: ModelVersion })
  version(@Param() { name, version }: VersionPath): Promise<ModelVersion> {
    return this.registry.version(name, version);
  }

  @Get(':name/versions/:version/bundle')
  @RequireScope('read')
  @ApiOperation({ summary: 'Export a version as one file' })
  @ApiProduces(BUNDLE_TYPE)
  @ApiOkResponse(BINARY)
  async export(@Param() { name, version }: VersionPath): Promise<StreamableFile> {
    const disposition = `attachment; filename="${name}-${version}.flightcast"`;
    return new StreamableFile(await this.registry.export({ name, version }), {
      type: BUNDLE_TYPE,
      disposition,
    });
  }

  @Post(':name/versions')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Import an exported version. It serves at once only if the name is new' })
  @ApiConsumes(BUNDLE_TYPE)
  @ApiBody(BINARY)
  @ApiCreatedResponse({ type: ModelVersion })
  import(@Param() { name }: ModelPath, @Body() body: unknown, @Actor() actor: string): Promise<ModelVersion> {
    if (!Buffer.isBuffer(body)) throw new InputError(`Send the file as ${BUNDLE_TYPE}`, 'body');
    return this.registry.import(name, body, actor);
  }
}

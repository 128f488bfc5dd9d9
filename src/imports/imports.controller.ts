import { Readable } from 'node:stream';
import {
  Controller,
  Delete,
  Get,
  HttpCode,
  type OnModuleInit,
  Param,
  Post,
  Query,
  Req,
  StreamableFile,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import {
  ApiBody,
  ApiConsumes,
  ApiCreatedResponse,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiOperation,
  ApiProduces,
  ApiPropertyOptional,
  ApiTags,
} from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsIn, IsInt, IsOptional, IsString, Length, Max, Min } from 'class-validator';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { RequireScope } from '../platform/auth/scope.js';
import { IdPath } from '../platform/http/id-path.dto.js';
import { ApiPage, type Page, PageQuery } from '../platform/http/paging.dto.js';
import { ImportService } from './import.service.js';
import { ImportedFile, ImportResult, throwIfRefused } from './imported-file.dto.js';
import { ImportsSettings } from './imports.settings.js';
import { DEFAULT_MAX_REJECTED_PERCENT } from './storing/row-collector.js';
import { DATE_ORDERS, type DateOrder } from './tables/dates.js';
import { leaveBodyUnparsed, uploadedFiles } from './upload.js';

class UploadQuery {
  @ApiPropertyOptional({ default: 'upload', description: 'What to call a file that is sent as the body.' })
  @Length(1, 255)
  @IsString()
  name: string = 'upload';

  @ApiPropertyOptional({ enum: DATE_ORDERS, description: 'How to read dates such as 01/02/2024.' })
  @IsIn(DATE_ORDERS)
  @IsOptional()
  dateOrder?: DateOrder;

  @ApiPropertyOptional({
    example: '2025-08',
    description: 'The month or day of the latest raw METAR or TAF text.',
  })
  @IsString()
  @IsOptional()
  reportsUntil?: string;

  @ApiPropertyOptional({
    type: 'integer',
    minimum: 0,
    maximum: 100,
    description: `Refuse a file with more bad rows than this; by default ${DEFAULT_MAX_REJECTED_PERCENT}.`,
  })
  @Type(() => Number)
  @Max(100)
  @Min(0)
  @IsInt()
  @IsOptional()
  maxRejectedPercent?: number;
}

const FILE = { type: 'string', format: 'binary' } as const;

@ApiTags('Data')
@Controller('v1/imports')
export class ImportsController implements OnModuleInit {
  constructor(
    private readonly imports: ImportService,
    private readonly limits: ImportsSettings,
    private readonly host: HttpAdapterHost,
  ) {}

  onModuleInit(): void {
    // A command has no HTTP server.
    const fastify = this.host.httpAdapter?.getInstance<FastifyInstance>() as FastifyInstance | undefined;
    if (fastify) leaveBodyUnparsed(fastify, '/v1/imports');
  }

  @Post()
  @RequireScope('ingest')
  @ApiOperation({
    summary: 'Import files',
    description:
      'Send a file as the body, under any content type, or several in a form. The answer comes once they are ' +
      'stored. If one is refused the answer is 400, and says why. It then also has the `files`, ' +
      '`ignored` and `rejections` of a success, since the other files are stored.',
  })
  @ApiConsumes('multipart/form-data', 'application/octet-stream')
  @ApiBody({ schema: { anyOf: [{ type: 'object', properties: { file: FILE } }, FILE] } })
  @ApiCreatedResponse({ type: ImportResult })
  async upload(@Query() query: UploadQuery, @Req() request: FastifyRequest): Promise<ImportResult> {
    const streams = uploadedFiles(request, query.name, this.limits);
    const result = await this.imports.withRejections(await this.imports.importStreams(streams, query));
    throwIfRefused(result);
    return result;
  }

  @Post('replay')
  @HttpCode(200)
  @RequireScope('ingest')
  @ApiOperation({ summary: "Read the kept originals again, with today's reference tables" })
  @ApiOkResponse({ type: ImportResult })
  replay(): Promise<ImportResult> {
    return this.imports.replay();
  }

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'List imported and refused files, newest first' })
  @ApiPage(ImportedFile)
  list(@Query() query: PageQuery): Promise<Page<ImportedFile>> {
    return this.imports.list(query);
  }

  @Get(':id')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get an import' })
  @ApiOkResponse({ type: ImportedFile })
  get(@Param() { id }: IdPath): Promise<ImportedFile> {
    return this.imports.get(id);
  }

  @Delete(':id')
  @HttpCode(204)
  @RequireScope('admin')
  @ApiOperation({
    summary: 'Undo an import',
    description:
      'Flights are then as if the file had never come. Of weather, the reports that it added go. The answer is ' +
      '409 for a reference table, and for an import made by version 0.1.',
  })
  @ApiNoContentResponse()
  async undo(@Param() { id }: IdPath): Promise<void> {
    await this.imports.undo(id);
  }

  @Get(':id/rejected')
  @RequireScope('read')
  @ApiOperation({ summary: 'Download the rows that an import set aside, with their lines and reasons' })
  @ApiProduces('text/csv')
  @ApiOkResponse({ schema: { type: 'string' } })
  async rejected(@Param() { id }: IdPath): Promise<StreamableFile> {
    return new StreamableFile(Readable.from(await this.imports.rejectedRows(id), { objectMode: false }), {
      type: 'text/csv; charset=utf-8',
      disposition: `attachment; filename="import-${id}-rejected.csv"`,
    });
  }
}

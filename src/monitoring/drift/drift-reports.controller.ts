import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import {
  ApiBody,
  ApiCreatedResponse,
  ApiOkResponse,
  ApiOperation,
  ApiPropertyOptional,
  ApiTags,
} from '@nestjs/swagger';
import { IsIn, IsOptional } from 'class-validator';
import { OptionalModelName } from '../../models/model-requests.dto.js';
import { RequireScope } from '../../platform/auth/scope.js';
import { IdPath } from '../../platform/http/id-path.dto.js';
import { ApiPage, type Page, pageOf, PageQuery } from '../../platform/http/paging.dto.js';
import { DRIFT_SOURCES, DriftOverview, DriftReport, type DriftSource } from './drift-report.dto.js';
import { DriftReportsService } from './drift-reports.service.js';
import { DriftRequest } from './drift-request.dto.js';
import { DRIFT_STATUSES, type DriftStatus } from './report-parts.dto.js';

export class DriftQuery extends PageQuery {
  @OptionalModelName()
  model?: string;

  @ApiPropertyOptional({ enum: DRIFT_SOURCES })
  @IsIn(DRIFT_SOURCES)
  @IsOptional()
  source?: DriftSource;

  @ApiPropertyOptional({ enum: DRIFT_STATUSES })
  @IsIn(DRIFT_STATUSES)
  @IsOptional()
  status?: DriftStatus;
}

@ApiTags('Monitoring')
@Controller('v1/drift-reports')
export class DriftReportsController {
  constructor(private readonly reports: DriftReportsService) {}

  @Post()
  @RequireScope('admin')
  @ApiOperation({ summary: 'Check a window for drift now. It takes some seconds' })
  @ApiBody({ type: DriftRequest, required: false })
  @ApiCreatedResponse({ type: DriftReport })
  create(@Body() request: DriftRequest): Promise<DriftReport> {
    return this.reports.create(request);
  }

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'List drift reports, newest first' })
  @ApiPage(DriftOverview)
  async list(@Query() query: DriftQuery): Promise<Page<DriftOverview>> {
    return pageOf(await this.reports.list(query), query);
  }

  @Get(':id')
  @RequireScope('read')
  @ApiOperation({ summary: "Get a drift report with every feature's figures" })
  @ApiOkResponse({ type: DriftReport })
  get(@Param() { id }: IdPath): Promise<DriftReport> {
    return this.reports.get(id);
  }
}

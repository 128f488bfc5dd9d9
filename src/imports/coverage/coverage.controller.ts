import { Controller, Get, Query } from '@nestjs/common';
import { ApiOperation, ApiProperty, ApiTags } from '@nestjs/swagger';
import { RequireScope } from '../../platform/auth/scope.js';
import { Clock } from '../../platform/clock.js';
import { ApiPage, type Page, PageQuery, pageWithin } from '../../platform/http/paging.dto.js';
import { CoverageRepository } from './coverage.repository.js';

class MonthCoverage {
  @ApiProperty({ example: '2013-12', description: 'In UTC.' }) month!: string;
  @ApiProperty({ type: 'integer' }) flights!: number;
  @ApiProperty({ type: 'integer', description: 'Those with an arrival delay, which can be trained on.' })
  flightsWithOutcome!: number;
  @ApiProperty({ type: 'integer' }) observations!: number;
  @ApiProperty({ type: 'integer' }) forecasts!: number;
}

@ApiTags('Data')
@Controller('v1/coverage')
export class CoverageController {
  constructor(
    private readonly coverage: CoverageRepository,
    private readonly clock: Clock,
  ) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'Count stored rows by month, oldest first' })
  @ApiPage(MonthCoverage)
  async list(@Query() query: PageQuery): Promise<Page<MonthCoverage>> {
    return pageWithin(await this.coverage.byMonth(this.clock.now()), query);
  }
}

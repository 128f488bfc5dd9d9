import { Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiPropertyOptional, ApiTags } from '@nestjs/swagger';
import { IsIn, IsOptional } from 'class-validator';
import { Actor } from '../auth/actor.js';
import { RequireScope } from '../auth/scope.js';
import { IdPath } from '../http/id-path.dto.js';
import { ApiPage, type Page, pageOf, PageQuery } from '../http/paging.dto.js';
import { Alert } from './alert.entity.js';
import { ALERT_STATES, type AlertState } from './alert.repository.js';
import { AlertsService } from './alerts.service.js';

class AlertQuery extends PageQuery {
  @ApiPropertyOptional({ enum: ALERT_STATES, description: '`open` is neither acknowledged nor resolved.' })
  @IsIn(ALERT_STATES)
  @IsOptional()
  state?: AlertState;
}

@ApiTags('Alerts')
@Controller('v1/alerts')
export class AlertsController {
  constructor(private readonly alerts: AlertsService) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'List alerts, newest first' })
  @ApiPage(Alert)
  async list(@Query() query: AlertQuery): Promise<Page<Alert>> {
    return pageOf(await this.alerts.list(query), query);
  }

  @Post(':id/acknowledge')
  @HttpCode(200)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Mark an alert as seen' })
  @ApiOkResponse({ type: Alert })
  acknowledge(@Param() { id }: IdPath, @Actor() actor: string): Promise<Alert> {
    return this.alerts.acknowledge(id, actor);
  }
}

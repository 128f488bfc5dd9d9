import { Body, Controller, Delete, Get, HttpCode, Param, Patch, Post, Put, Query } from '@nestjs/common';
import {
  ApiCreatedResponse,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiOperation,
  ApiProperty,
  ApiTags,
} from '@nestjs/swagger';
import { IsIn, Matches } from 'class-validator';
import { RequireScope } from '../../platform/auth/scope.js';
import { ApiPage, type Page, pageOf, PageQuery } from '../../platform/http/paging.dto.js';
import { EXPERIMENT_NAME } from '../../training/experiments/experiment.js';
import { ScheduleChanges } from './schedule-changes.dto.js';
import { Schedule, type Task, TASKS } from './schedule.entity.js';
import { SchedulesService } from './schedules.service.js';

class SchedulePath {
  @ApiProperty({ example: 'default' })
  @Matches(EXPERIMENT_NAME, { message: 'experiment must be the name of an experiment' })
  experiment!: string;

  @ApiProperty({ enum: TASKS })
  @IsIn(TASKS)
  task!: Task;
}

@ApiTags('Schedules')
@Controller('v1/schedules')
export class SchedulesController {
  constructor(private readonly schedules: SchedulesService) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'List schedules, with their next and last runs' })
  @ApiPage(Schedule)
  async list(@Query() query: PageQuery): Promise<Page<Schedule>> {
    return pageOf(await this.schedules.list(query), query);
  }

  @Get(':experiment/:task')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get a schedule' })
  @ApiOkResponse({ type: Schedule })
  get(@Param() key: SchedulePath): Promise<Schedule> {
    return this.schedules.get(key);
  }

  @Put(':experiment/:task')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Create a schedule, or change the fields that are given' })
  @ApiOkResponse({ type: Schedule })
  change(@Param() key: SchedulePath, @Body() changes: ScheduleChanges): Promise<Schedule> {
    return this.schedules.change(key, changes);
  }

  @Post(':experiment/:task')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Create a schedule; 409 if there is one' })
  @ApiCreatedResponse({ type: Schedule })
  create(@Param() key: SchedulePath, @Body() changes: ScheduleChanges): Promise<Schedule> {
    return this.schedules.change(key, changes, 'create');
  }

  @Patch(':experiment/:task')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Change the fields that are given; 404 if there is no schedule' })
  @ApiOkResponse({ type: Schedule })
  update(@Param() key: SchedulePath, @Body() changes: ScheduleChanges): Promise<Schedule> {
    return this.schedules.change(key, changes, 'update');
  }

  @Delete(':experiment/:task')
  @HttpCode(204)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Delete a schedule' })
  @ApiNoContentResponse()
  remove(@Param() key: SchedulePath): Promise<void> {
    return this.schedules.remove(key);
  }
}

import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { RequireScope } from '../platform/auth/scope.js';
import { ApiPage, type Page } from '../platform/http/paging.dto.js';
import { FlightFeedStatus } from './feed/feed-status.dto.js';
import { FlightFeedService } from './feed/feed-status.service.js';
import { FlightUpdateResult, FlightUpdates } from './feed/flight-update.dto.js';
import { FlightFilterQuery } from './flight-filter.dto.js';
import { FlightsService } from './flights.service.js';
import { StoredFlight } from './stored-flight.dto.js';

@ApiTags('Data')
@Controller('v1/flights')
export class FlightsController {
  constructor(
    private readonly flights: FlightsService,
    private readonly feed: FlightFeedService,
  ) {}

  @Post()
  @HttpCode(200)
  @RequireScope('ingest')
  @ApiOperation({
    summary: 'Store schedules, actual times, causes and cancellations',
    description:
      'News of one flight may come in parts, in any order and more than once. A batch is committed whole, ' +
      'or refused whole with every wrong field named.',
  })
  @ApiOkResponse({ type: FlightUpdateResult })
  update(@Body() { flights }: FlightUpdates): Promise<FlightUpdateResult> {
    return this.flights.update(flights);
  }

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'List stored flights by scheduled departure' })
  @ApiPage(StoredFlight)
  list(@Query() query: FlightFilterQuery): Promise<Page<StoredFlight>> {
    return this.flights.list(query);
  }

  @Get('status')
  @RequireScope('read')
  @ApiOperation({ summary: 'Show the state and age of the flight feed' })
  @ApiOkResponse({ type: FlightFeedStatus })
  status(): Promise<FlightFeedStatus> {
    return this.feed.status();
  }
}

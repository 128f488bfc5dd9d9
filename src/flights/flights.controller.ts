import { Body, Controller, Delete, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { RequireScope } from '../platform/auth/scope.js';
import { ApiPage, type Page, PageQuery } from '../platform/http/paging.dto.js';
import { FlightFeedStatus } from './feed/feed-status.dto.js';
import { FlightFeedStatusService } from './feed/feed-status.service.js';
import { FlightFeedService } from './feed/flight-feed.service.js';
import { FlightUpdateResult, FlightUpdates } from './feed/flight-update.dto.js';
import { AsOfQuery, FlightFilterQuery, FlightPath } from './flight-filter.dto.js';
import { FlightsService } from './flights.service.js';
import { FlightNewsItem } from './news/flight-news.dto.js';
import { StoredFlight } from './stored-flight.dto.js';

@ApiTags('Data')
@Controller('v1/flights')
export class FlightsController {
  constructor(
    private readonly flights: FlightsService,
    private readonly feed: FlightFeedService,
    private readonly feedStatus: FlightFeedStatusService,
  ) {}

  @Post()
  @HttpCode(200)
  @RequireScope('ingest')
  @ApiOperation({
    summary: 'Store news of flights: schedules, retimes, estimates, aircraft, movements and cancellations',
    description:
      'News of one flight may come in parts, in any order and more than once. A batch is committed whole, ' +
      'or refused whole with every wrong field named.',
  })
  @ApiOkResponse({ type: FlightUpdateResult })
  update(@Body() { flights }: FlightUpdates): Promise<FlightUpdateResult> {
    return this.feed.take(flights);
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
    return this.feedStatus.status();
  }

  @Get(':id')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get a flight' })
  @ApiOkResponse({ type: StoredFlight })
  get(@Param() { id }: FlightPath, @Query() query: AsOfQuery): Promise<StoredFlight> {
    return this.flights.get(id, query);
  }

  @Get(':id/news')
  @RequireScope('read')
  @ApiOperation({ summary: 'List what was said of a flight, when and by which source, oldest first' })
  @ApiPage(FlightNewsItem)
  news(@Param() { id }: FlightPath, @Query() query: PageQuery): Promise<Page<FlightNewsItem>> {
    return this.flights.newsOf(id, query);
  }

  @Delete(':id')
  @HttpCode(204)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Delete a flight with all its news' })
  @ApiNoContentResponse()
  delete(@Param() { id }: FlightPath): Promise<void> {
    return this.flights.delete(id);
  }
}

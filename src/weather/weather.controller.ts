import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { RequireScope } from '../platform/auth/scope.js';
import { validated } from '../platform/http/validation.js';
import { FeedStatus } from './feed/feed-status.dto.js';
import { FeedStatusService } from './feed/feed-status.service.js';
import { WeatherPage, WeatherQuery } from './reports/lookup.dto.js';
import { LookupService } from './reports/lookup.service.js';
import { PushBody, PushQuery, PushResult } from './reports/push.dto.js';
import { PushService } from './reports/push.service.js';

@ApiTags('Weather')
@Controller('v1/weather')
export class WeatherController {
  constructor(
    private readonly lookup: LookupService,
    private readonly pushes: PushService,
    private readonly feed: FeedStatusService,
  ) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'Show recent observations, and the forecast for an airport or station' })
  @ApiOkResponse({ type: WeatherPage })
  find(@Query() query: WeatherQuery): Promise<WeatherPage> {
    return this.lookup.find(query);
  }

  @Post()
  @HttpCode(200)
  @RequireScope('ingest')
  @ApiOperation({
    summary: 'Store raw METAR, SPECI and TAF reports',
    description:
      'Takes JSON, or the reports alone as `text/plain`. Readable reports are committed before the answer, ' +
      'and the others listed in `errors`. Sending a report again changes nothing.',
  })
  @ApiConsumes('application/json', 'text/plain')
  @ApiBody({ type: PushBody })
  @ApiOkResponse({ type: PushResult })
  push(@Body() body: unknown, @Query() { reportsUntil }: PushQuery): Promise<PushResult> {
    const { reports } = validated(PushBody, typeof body === 'string' ? { reports: body } : body);
    return this.pushes.push(reports, reportsUntil);
  }

  @Get('status')
  @RequireScope('read')
  @ApiOperation({ summary: 'Show the state of the live weather feed' })
  @ApiOkResponse({ type: FeedStatus })
  status(): Promise<FeedStatus> {
    return this.feed.read();
  }
}

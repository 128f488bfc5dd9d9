import { Controller, Get, Query } from '@nestjs/common';
import { ApiOperation, ApiProperty, ApiPropertyOptional, ApiTags } from '@nestjs/swagger';
import { IsString, MaxLength } from 'class-validator';
import type { Airport } from '../aviation/airports/airport.js';
import { RequireScope } from '../platform/auth/scope.js';
import { ApiPage, type Page, PageQuery, pageWithin } from '../platform/http/paging.dto.js';
import { DirectoryService } from './directory.service.js';

class AirportQuery extends PageQuery {
  @ApiPropertyOptional({
    example: 'newark',
    description: 'A code, a BTS id, or the start of words in the name or city.',
  })
  @MaxLength(100)
  @IsString()
  search: string = '';
}

class ListedAirport implements Airport {
  @ApiProperty({ example: 'EWR' }) code!: string;
  @ApiProperty({ type: String, nullable: true, example: 'KEWR' }) icao!: string | null;
  @ApiProperty() name!: string;
  @ApiProperty({ type: String, nullable: true }) city!: string | null;
  @ApiProperty({ type: String, nullable: true, example: 'US' }) country!: string | null;
  @ApiProperty({ example: 'America/New_York' }) timeZone!: string;
  @ApiProperty({ type: Number, nullable: true }) latitude!: number | null;
  @ApiProperty({ type: Number, nullable: true }) longitude!: number | null;
  @ApiProperty({ type: [String], description: 'Weather stations in order of preference.' })
  stations!: readonly string[];
}

@ApiTags('Data')
@Controller('v1/airports')
export class AirportsController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'Search airports, best match first' })
  @ApiPage(ListedAirport)
  search(@Query() query: AirportQuery): Page<ListedAirport> {
    return pageWithin(this.directory.current.search(query.search), query);
  }
}

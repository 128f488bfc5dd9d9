import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiOkResponse, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import { ApiPage, type Page, pageOf, PageQuery } from '../http/paging.dto.js';
import { ApiKey } from './api-key.entity.js';
import { KeyCacheService } from './key-cache.service.js';
import { CreatedKey, NewKey } from './key.dto.js';
import { KeysService } from './keys.service.js';
import { RequireScope } from './scope.js';

@ApiTags('Access')
@Controller('v1/keys')
export class KeysController {
  constructor(
    private readonly keys: KeysService,
    private readonly keyCache: KeyCacheService,
  ) {}

  @Get()
  @RequireScope('admin')
  @ApiOperation({ summary: 'List keys, newest first' })
  @ApiPage(ApiKey)
  async list(@Query() query: PageQuery): Promise<Page<ApiKey>> {
    return pageOf(await this.keys.list(query), query);
  }

  @Post()
  @RequireScope('admin')
  @ApiOperation({ summary: 'Create a key', description: 'From the first key on, every caller needs one.' })
  @ApiCreatedResponse({ type: CreatedKey })
  create(@Body() key: NewKey): Promise<CreatedKey> {
    return this.thenRefreshCache(this.keys.create(key));
  }

  @Delete(':id')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Revoke a key' })
  @ApiParam({ name: 'id', description: "The key's id or name." })
  @ApiOkResponse({ type: ApiKey })
  revoke(@Param('id') idOrName: string): Promise<ApiKey> {
    return this.thenRefreshCache(this.keys.revoke(idOrName));
  }

  /**
   * Refreshes this process's keys at once, since the caller's next request may come before the notification. A
   * failed refresh must not hide a new key.
   */
  private thenRefreshCache<Key>(change: Promise<Key>): Promise<Key> {
    return change.finally(() => this.keyCache.refresh().catch(() => undefined));
  }
}

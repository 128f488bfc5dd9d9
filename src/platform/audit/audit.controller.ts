import { Controller, Get, Query } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { RequireScope } from '../auth/scope.js';
import { ApiPage, type Page, pageOf, PageQuery } from '../http/paging.dto.js';
import { AuditEntry } from './audit-entry.entity.js';
import { AuditService } from './audit.service.js';

@ApiTags('Access')
@Controller('v1/audit')
export class AuditController {
  constructor(private readonly audit: AuditService) {}

  @Get()
  @RequireScope('admin')
  @ApiOperation({ summary: 'Who changed what, newest first' })
  @ApiPage(AuditEntry)
  async list(@Query() query: PageQuery): Promise<Page<AuditEntry>> {
    return pageOf(await this.audit.list(query), query);
  }
}

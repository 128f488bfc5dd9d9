import { Body, Controller, Delete, HttpCode, Param, Post, Put } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Actor } from '../platform/auth/actor.js';
import { RequireScope } from '../platform/auth/scope.js';
import {
  ModelPath,
  PinRequest,
  PromoteRequest,
  RollBackRequest,
  VersionChangeRequest,
} from './model-requests.dto.js';
import { ModelControlsService } from './promotion/model-controls.service.js';
import { ModelOverview } from './versions/model-overview.dto.js';

@ApiTags('Models')
@Controller('v1/models/:name')
export class ModelControlsController {
  constructor(private readonly controls: ModelControlsService) {}

  @Post('promote')
  @HttpCode(200)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Serve a version, without a comparison' })
  @ApiOkResponse({ type: ModelOverview })
  promote(@Param() { name }: ModelPath, @Body() body: PromoteRequest, @Actor() actor: string) {
    return this.controls.promote(
      name,
      body.version,
      { actor, reason: body.reason },
      { serving: body.replaces },
    );
  }

  @Post('rollback')
  @HttpCode(200)
  @RequireScope('admin')
  @ApiOperation({ summary: 'Serve the version that the serving one replaced' })
  @ApiBody({ type: RollBackRequest, required: false })
  @ApiOkResponse({ type: ModelOverview })
  rollBack(
    @Param() { name }: ModelPath,
    @Body() { reason, version }: RollBackRequest,
    @Actor() actor: string,
  ) {
    return this.controls.rollBack(name, { actor, reason }, { earlier: version });
  }

  @Put('pin')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Keep the serving version: stop automatic promotion' })
  @ApiBody({ type: PinRequest, required: false })
  @ApiOkResponse({ type: ModelOverview })
  pin(@Param() { name }: ModelPath, @Body() { reason, version }: PinRequest, @Actor() actor: string) {
    return this.controls.setPinned(name, true, { actor, reason }, { serving: version });
  }

  @Delete('pin')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Allow automatic promotion again' })
  @ApiOkResponse({ type: ModelOverview })
  unpin(@Param() { name }: ModelPath, @Actor() actor: string) {
    return this.controls.setPinned(name, false, { actor });
  }

  @Put('shadow')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Score each request with another version too, for the log only' })
  @ApiOkResponse({ type: ModelOverview })
  startShadow(@Param() { name }: ModelPath, @Body() body: VersionChangeRequest, @Actor() actor: string) {
    return this.controls.setShadow(name, body.version, { actor, reason: body.reason });
  }

  @Delete('shadow')
  @RequireScope('admin')
  @ApiOperation({ summary: 'Stop shadow scoring' })
  @ApiOkResponse({ type: ModelOverview })
  stopShadow(@Param() { name }: ModelPath, @Actor() actor: string) {
    return this.controls.setShadow(name, null, { actor });
  }
}

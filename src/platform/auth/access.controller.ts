import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ANONYMOUS } from './actor.js';
import { KeyCacheService } from './key-cache.service.js';
import { AccessRules, CallerDto } from './key.dto.js';
import { Public, RequireScope } from './scope.js';

@ApiTags('Access')
@Controller('v1/access')
export class AccessController {
  constructor(private readonly keyCache: KeyCacheService) {}

  // The benchmark uses this route as its baseline, so it sends its reply itself, as the prediction routes do.
  @Get()
  @Public()
  @ApiOperation({ summary: 'Whether this service asks for keys' })
  @ApiOkResponse({ type: AccessRules })
  rules(@Res() reply: FastifyReply): void {
    reply.send({ keysRequired: this.keyCache.keysRequired } satisfies AccessRules);
  }

  @Get('me')
  @RequireScope('any-key')
  @ApiOperation({ summary: "The caller's name and scopes" })
  @ApiOkResponse({ type: CallerDto })
  me(@Req() request: FastifyRequest): CallerDto {
    const { name, scopes } = request.caller ?? ANONYMOUS;
    return { name, scopes };
  }
}

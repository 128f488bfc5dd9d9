import { Controller, Get, Req } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { ANONYMOUS } from './actor.js';
import { AccessRules, CallerDto } from './key.dto.js';
import { Keyring } from './keyring.js';
import { Public, RequireScope } from './scope.js';

@ApiTags('Access')
@Controller('v1/access')
export class AccessController {
  constructor(private readonly keyring: Keyring) {}

  @Get()
  @Public()
  @ApiOperation({ summary: 'Whether this service asks for keys' })
  @ApiOkResponse({ type: AccessRules })
  rules(): AccessRules {
    return { keysRequired: this.keyring.keysRequired };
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

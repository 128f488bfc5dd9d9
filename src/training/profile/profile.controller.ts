import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { RequireScope } from '../../platform/auth/scope.js';
import { Profile, ProfileQuery } from './profile.dto.js';
import { ProfileService } from './profile.service.js';

@ApiTags('Data')
@Controller('v1/profile')
export class ProfileController {
  constructor(private readonly profiles: ProfileService) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({ summary: 'Profile the stored history: completeness, causes, and delay rates by value' })
  @ApiOkResponse({ type: Profile })
  profile(@Query() query: ProfileQuery): Promise<Profile> {
    return this.profiles.profile(query);
  }
}

import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { ArrayNotEmpty, IsIn, IsInt, IsOptional, Matches, Max, Min, NotEquals } from 'class-validator';
import { ANONYMOUS } from './actor.js';
import { ApiKey } from './api-key.entity.js';
import { type Scope, SCOPES } from './scope.js';

/** Starts with a letter, so that a name is never taken for an id. */
const KEY_NAME = /^[a-z][\w.@-]{0,63}$/i;

export class NewKey {
  @ApiProperty({ example: 'mobile-app', pattern: '^[A-Za-z][\\w.@-]{0,63}$' })
  @NotEquals(ANONYMOUS.name)
  @Matches(KEY_NAME, { message: 'name must be a letter and then up to 63 letters, digits or . _ @ -' })
  name!: string;

  @ApiProperty({ enum: SCOPES, isArray: true, example: ['predict'] })
  @IsIn(SCOPES, { each: true })
  @ArrayNotEmpty({ message: `scopes must list one or more of ${SCOPES.join(', ')}` })
  scopes!: Scope[];

  @ApiPropertyOptional({ type: 'integer', minimum: 1, maximum: 1_000_000, description: 'On each replica.' })
  @Max(1_000_000)
  @Min(1)
  @IsInt()
  @IsOptional()
  requestsPerSecond?: number;
}

export class CreatedKey extends ApiKey {
  @ApiProperty({ description: 'Shown this once. Send it as `Authorization: Bearer <key>`.' })
  key!: string;
}

export class AccessRules {
  @ApiProperty() keysRequired!: boolean;
}

export class CallerDto {
  @ApiProperty() name!: string;

  @ApiProperty({ enum: SCOPES, isArray: true, description: 'An admin key lists all four.' })
  scopes!: readonly Scope[];
}

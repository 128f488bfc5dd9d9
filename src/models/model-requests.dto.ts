import { applyDecorators } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, Matches, Max, MaxLength, Min } from 'class-validator';
import { MAX_VERSION, MODEL_NAME, MODEL_NAME_RULE } from './model-name.js';

export const OptionalModelName = (description?: string) =>
  applyDecorators(
    ApiPropertyOptional({ example: 'default', description }),
    IsOptional(),
    Matches(MODEL_NAME, { message: `$property ${MODEL_NAME_RULE}` }),
  );

const ExpectedVersion = (description: string) =>
  applyDecorators(
    ApiPropertyOptional({ type: 'integer', description }),
    IsOptional(),
    IsInt(),
    Min(1),
    Max(MAX_VERSION),
  );

export class ModelPath {
  @ApiProperty({ example: 'default' })
  @Matches(MODEL_NAME, { message: `name ${MODEL_NAME_RULE}` })
  name!: string;
}

export class VersionPath extends ModelPath {
  @ApiProperty({ type: 'integer' })
  @Type(() => Number)
  @Max(MAX_VERSION)
  @Min(1)
  @IsInt()
  version!: number;
}

export class ChangeRequest {
  @ApiPropertyOptional({ maxLength: 500, description: "For the model's history." })
  @MaxLength(500)
  @IsString()
  @IsOptional()
  reason?: string;
}

export class VersionChangeRequest extends ChangeRequest {
  @ApiProperty({ type: 'integer' })
  @Max(MAX_VERSION)
  @Min(1)
  @IsInt()
  version!: number;
}

export class PromoteRequest extends VersionChangeRequest {
  @ExpectedVersion('The version that is to be replaced. 409 if another one serves.')
  replaces?: number;
}

export class RollBackRequest extends ChangeRequest {
  @ExpectedVersion('The version that is to serve afterwards. 409 if the rollback would lead elsewhere.')
  version?: number;
}

export class PinRequest extends ChangeRequest {
  @ExpectedVersion('The version that is to be kept. 409 if another one serves.')
  version?: number;
}

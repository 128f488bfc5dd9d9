import { ApiProperty } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, Max, Min } from 'class-validator';

/** The `:id` of a route, for a table whose key is an `integer`. */
export class IdPath {
  @ApiProperty({ type: 'integer' })
  @Type(() => Number)
  @Max(2 ** 31 - 1)
  @Min(1)
  @IsInt()
  id!: number;
}

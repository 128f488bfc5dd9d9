import { ApiProperty } from '@nestjs/swagger';

export class ModelVersionKey {
  @ApiProperty({ example: 'default' }) name!: string;
  @ApiProperty({ type: 'integer' }) version!: number;
}

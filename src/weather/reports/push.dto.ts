import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsArray, IsOptional, IsString, MaxLength } from 'class-validator';

export class PushQuery {
  @ApiPropertyOptional({
    example: '2024-09-08',
    description:
      'Raw reports name no month. For reports more than two weeks old, give the last day (or month) that ' +
      'they cover, in UTC: each gets the latest fitting date up to then.',
  })
  @MaxLength(10)
  @IsString()
  @IsOptional()
  reportsUntil?: string;
}

export class PushBody {
  @ApiProperty({
    type: [String],
    example: ['METAR KEWR 051751Z 31018G27KT 1/2SM +SN VV004 M03/M04 A2962'],
    description: 'METAR, SPECI or TAF text. An item may hold several reports or a whole bulletin.',
  })
  @Transform(({ value }: { value: unknown }) => (typeof value === 'string' ? [value] : value))
  @IsString({ each: true })
  @IsArray()
  reports!: string[];
}

export class RejectedReport {
  @ApiProperty({ example: 'reports[2]' }) field!: string;
  @ApiProperty({ type: 'integer', description: 'Within that text, from 1.' }) line!: number;
  @ApiProperty({ description: 'The start of the report.' }) text!: string;
  @ApiProperty() message!: string;
}

export class PushResult {
  @ApiProperty({ type: 'integer' }) read!: number;
  @ApiProperty({ type: 'integer', description: 'New, or changing a stored report.' }) stored!: number;
  @ApiProperty({ type: 'integer' }) duplicates!: number;
  @ApiProperty({ type: 'integer' }) rejected!: number;
  @ApiProperty({ type: [RejectedReport] }) errors!: RejectedReport[];
}

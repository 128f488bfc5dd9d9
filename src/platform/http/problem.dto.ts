import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';

export class FieldProblemDto {
  @ApiProperty({ example: 'origin' }) field!: string;
  @ApiProperty() message!: string;
}

/** RFC 9457 problem details. */
export class Problem {
  @ApiProperty({ example: 'about:blank' }) type!: string;
  @ApiProperty({ example: 'Bad Request' }) title!: string;
  @ApiProperty({ example: 400 }) status!: number;
  @ApiProperty() detail!: string;
  @ApiPropertyOptional({ description: 'The first field at fault.' }) field?: string;
  @ApiPropertyOptional({ type: [FieldProblemDto] }) errors?: readonly FieldProblemDto[];
}

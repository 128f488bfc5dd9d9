import { applyDecorators, type Type as Class } from '@nestjs/common';
import { ApiExtraModels, ApiOkResponse, ApiPropertyOptional, getSchemaPath } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, Max, Min } from 'class-validator';

export class PageQuery {
  @ApiPropertyOptional({ type: 'integer', minimum: 1, maximum: 500, default: 50 })
  @Type(() => Number)
  @Max(500)
  @Min(1)
  @IsInt()
  limit: number = 50;

  @ApiPropertyOptional({ type: 'integer', minimum: 0, default: 0 })
  @Type(() => Number)
  @Max(2 ** 31 - 1)
  @Min(0)
  @IsInt()
  offset: number = 0;
}

export interface Page<Item> {
  items: Item[];
  total: number;
  limit: number;
  offset: number;
}

export function pageOf<Item>([items, total]: [Item[], number], { limit, offset }: PageQuery): Page<Item> {
  return { items, total, limit, offset };
}

/** Documents a route that answers with a page of `item`. */
export function ApiPage(item: Class): MethodDecorator {
  const count = { type: 'integer' } as const;
  const items = { type: 'array', items: { $ref: getSchemaPath(item) } } as const;
  const properties = { items, total: count, limit: count, offset: count };
  const schema = { type: 'object', properties, required: Object.keys(properties) } as const;
  return applyDecorators(ApiExtraModels(item), ApiOkResponse({ schema }));
}

/** A page of a list that is in memory. */
export function pageWithin<Item>(all: Item[], query: PageQuery): Page<Item> {
  return pageOf([all.slice(query.offset, query.offset + query.limit), all.length], query);
}

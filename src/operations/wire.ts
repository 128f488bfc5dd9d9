import type { Type } from '@nestjs/common';
import { PageQuery } from '../platform/http/paging.dto.js';
import { validated } from '../platform/http/validation.js';

type Wire<Value> = Value extends Date
  ? string
  : Value extends null
    ? undefined
    : Value extends object
      ? { [Key in keyof Value]: Wire<Value[Key]> }
      : Value;

/** What a REST route answers with, as protobuf wants it: instants as text, and no null. */
export async function toWire<Value>(value: Value | Promise<Value>): Promise<Wire<Value>> {
  return JSON.parse(JSON.stringify(await value, (_, part: unknown) => part ?? undefined)) as Wire<Value>;
}

export async function toWirePage<Item>(page: Promise<[Item[], number]>) {
  const [items, total] = await page;
  return { items: await toWire(items), total };
}

/** Validates a message with the DTO of the REST route. A field that is not set keeps its default. */
export function fromWire<Dto extends object>(type: Type<Dto>, message: object): Dto {
  return validated(
    type,
    Object.fromEntries(Object.entries(message).filter(([, value]) => value !== undefined)),
  );
}

export const pagingOf = ({ limit, offset }: Partial<PageQuery>) => fromWire(PageQuery, { limit, offset });

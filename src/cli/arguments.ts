import { InvalidArgumentError, Option } from 'commander';
import { DATE_ORDERS } from '../imports/tables/dates.js';

/** A commander parser for whole numbers in a range. */
export function wholeNumber(min: number, max = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export function dateOrderOption(): Option {
  return new Option('--date-order <order>', 'how to read dates such as 01/02/2024').choices(DATE_ORDERS);
}

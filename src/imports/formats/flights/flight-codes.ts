import type { AirportDirectory } from '../../../aviation/airports/airport-directory.js';
import type { Airport } from '../../../aviation/airports/airport.js';
import { standardFlightNumber } from '../../../aviation/flights/carriers.js';
import { CARRIER, FLIGHT_NUMBER, TAIL_NUMBER } from '../../../flights/flight-values.js';
import { ABSENT, type Column } from '../../tables/header.js';
import { plainDigits } from '../../tables/numbers.js';
import { remember, type Row } from '../../tables/row.js';
import { UnresolvedError } from '../row-error.js';

const UNKNOWN_TAIL = /^(?:0+|UNKNOWN?)$/;

/** Reads the cells that name things. Each distinct spelling is worked out once. */
export class FlightCodes {
  private readonly airports = new Map<string, Airport | null>();
  private readonly carriers = new Map<string, string | null>();
  private readonly flightNumbers = new Map<string, string | null>();
  private readonly tailNumbers = new Map<string, string | null>();

  constructor(private readonly directory: AirportDirectory) {}

  airport(row: Row, codeColumn: Column, idColumn: Column): Airport {
    const airport = this.airportOf(row.text(codeColumn)) ?? this.airportOf(row.text(idColumn));
    if (airport) return airport;
    const name = row.optionalText(codeColumn) ?? row.optionalText(idColumn);
    if (name === null) throw row.missing(codeColumn === ABSENT ? idColumn : codeColumn);
    throw new UnresolvedError('airport', airportName(name));
  }

  carrier(row: Row, column: Column): string | null {
    const known = this.carriers.get(row.text(column));
    if (known !== undefined) return known;
    // BTS numbers the earlier holders of a code: `PA (1)`.
    const name = plainDigits(row.optionalText(column) ?? '').replace(/ ?\(\d\)$/, '');
    if (name !== '' && !CARRIER.test(name)) throw row.problem(column, 'is not a carrier code');
    return remember(this.carriers, row.text(column), this.directory.carrier(name) || null);
  }

  flightNumber(row: Row, column: Column, carrier: string | null): string | null {
    const known = this.flightNumbers.get(row.text(column));
    if (known !== undefined) return known;
    const text = plainDigits(row.optionalText(column) ?? '');
    if (text !== '' && !FLIGHT_NUMBER.test(text)) throw row.problem(column, 'is not a flight number');
    const number = standardFlightNumber(text, carrier) || null;
    // What letters in front mean depends on the row's carrier.
    return /[A-Z]/i.test(text) ? number : remember(this.flightNumbers, row.text(column), number);
  }

  /** Undefined for text that is no tail number. Older BTS files have much of it, and their flights are sound. */
  tailNumber(row: Row, column: Column): string | null | undefined {
    const known = this.tailNumbers.get(row.text(column));
    if (known !== undefined) return known;
    const tail = row.optionalText(column)?.toUpperCase() ?? '';
    const isUnknown = tail === '' || UNKNOWN_TAIL.test(tail);
    if (!isUnknown && !TAIL_NUMBER.test(tail)) return undefined;
    return remember(this.tailNumbers, row.text(column), isUnknown ? null : tail);
  }

  private airportOf(text: string): Airport | null {
    if (text === '') return null;
    const known = this.airports.get(text);
    return known !== undefined
      ? known
      : remember(this.airports, text, this.directory.find(airportName(text)) ?? null);
  }
}

/** A BTS sequence id is the airport's id and two more digits. */
function airportName(text: string): string {
  return plainDigits(text).replace(/^(\d{5})\d\d$/, '$1');
}

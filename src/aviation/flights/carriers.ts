import { readFileSync } from 'node:fs';
import { getOrCreate } from '../../common/maps.js';

interface CarrierTable {
  iataByIcao: Map<string, string>;
  /** By IATA code: that code, then its ICAO codes. */
  spellings: Map<string, string[]>;
}

let shipped: CarrierTable | undefined;

function loadTable(): CarrierTable {
  const table: CarrierTable = { iataByIcao: new Map(), spellings: new Map() };
  const text = readFileSync(new URL('../../../../assets/carriers.tsv', import.meta.url), 'utf8');
  for (const line of text.trim().split(/\r?\n/).slice(1)) {
    const [icao, iata] = line.split('\t') as [string, string];
    table.iataByIcao.set(icao, iata);
    getOrCreate(table.spellings, iata, () => [iata]).push(icao);
  }
  return table;
}

/** The IATA code for an ICAO code in capitals, `UA` for `UAL`. Any other code stays as it is. */
export function standardCarrier<Code extends string | null>(code: Code): string | Code {
  return code?.length === 3 ? ((shipped ??= loadTable()).iataByIcao.get(code) ?? code) : code;
}

/** All codes of a carrier, the standard one first. Rows and models of version 0.1 may hold any of them. */
export function carrierSpellings(code: string): readonly string[] {
  const standard = standardCarrier(code);
  return (shipped ??= loadTable()).spellings.get(standard) ?? [standard];
}

/** `464` for `0464`, and with the carrier `UA` or `UAL` also for `UA464`, `UA 0464` and `UAL464`. A suffix stays. */
export function standardFlightNumber(text: string, carrier: string | null): string {
  if (/^[1-9]\d*$/.test(text)) return text;
  const written = text.toUpperCase().replaceAll(' ', '');
  const isPrefix = (code: string) => written.startsWith(code) && /\d/.test(written.charAt(code.length));
  const prefix = carrier === null ? undefined : carrierSpellings(carrier).find(isPrefix);
  return written.slice(prefix?.length).replace(/^0+(?=\d)/, '');
}

/** The carrier in front of a flight number such as `UA464`, `9E 123` or `UAL464`, in its standard code. */
export function carrierOfFlightNumber(text: string): string | undefined {
  const [, code] = /^([A-Z]{3}|[A-Z][A-Z\d]|\d[A-Z]) ?\d/.exec(text.trim().toUpperCase()) ?? [];
  return code && standardCarrier(code);
}

/** Both in their standard spelling, and undefined where unknown. A missing carrier is taken from the number. */
export function standardDesignator(name: { carrier?: string | null; flightNumber?: string | null }): {
  carrier: string | undefined;
  flightNumber: string | undefined;
} {
  const number = name.flightNumber ?? undefined;
  const carrier = name.carrier ? standardCarrier(name.carrier) : number && carrierOfFlightNumber(number);
  return { carrier, flightNumber: number && standardFlightNumber(number, carrier ?? null) };
}

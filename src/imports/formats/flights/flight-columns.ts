import { InputError } from '../../../platform/errors.js';
import { ABSENT, type Column, type Header } from '../../tables/header.js';

/** Each value's names, best first: in BTS downloads, BTS monthly files, Data Expo 2009, Kaggle 2015, and our API. */
const NAMES = {
  date: ['FL_DATE', 'FlightDate', 'Date'],
  year: ['YEAR'],
  month: ['MONTH'],
  day: ['DAY_OF_MONTH', 'DAY'],
  carrier: [
    'OP_UNIQUE_CARRIER',
    'Reporting_Airline',
    'UniqueCarrier',
    'OP_CARRIER',
    'IATA_CODE_Reporting_Airline',
    'Operating_Airline',
    'CARRIER',
    'AIRLINE_CODE',
    'AIRLINE',
    'OP_CARRIER_AIRLINE_ID',
    'DOT_ID_Reporting_Airline',
    'AIRLINE_ID',
    'MKT_UNIQUE_CARRIER',
  ],
  flightNumber: [
    'OP_CARRIER_FL_NUM',
    'Flight_Number_Reporting_Airline',
    'Flight_Number_Operating_Airline',
    'FL_NUM',
    'FL_NUMBER',
    'FlightNum',
    'FLIGHT_NUMBER',
    'MKT_CARRIER_FL_NUM',
  ],
  tailNumber: ['TAIL_NUM', 'TAIL_NUMBER'],
  origin: ['ORIGIN', 'ORIGIN_AIRPORT'],
  originId: ['ORIGIN_AIRPORT_ID', 'ORIGIN_AIRPORT_SEQ_ID'],
  destination: ['DEST', 'DESTINATION', 'DESTINATION_AIRPORT'],
  destinationId: ['DEST_AIRPORT_ID', 'DEST_AIRPORT_SEQ_ID'],
  scheduledDeparture: ['CRS_DEP_TIME', 'SCHEDULED_DEPARTURE'],
  scheduledArrival: ['CRS_ARR_TIME', 'SCHEDULED_ARRIVAL'],
  arrivalEstimated: ['arrivalEstimated'],
  duration: ['CRS_ELAPSED_TIME', 'SCHEDULED_TIME', 'scheduledDurationMinutes'],
  distance: ['DISTANCE', 'distanceMiles'],
  estimatedDeparture: ['estimatedDeparture'],
  estimatedArrival: ['estimatedArrival'],
  actualDeparture: ['DEP_TIME', 'DEPARTURE_TIME', 'actualDeparture'],
  actualArrival: ['actualArrival'],
  departureDelay: ['DEP_DELAY', 'DEPARTURE_DELAY', 'departureDelayMinutes'],
  clippedDepartureDelay: ['DEP_DELAY_NEW', 'DepDelayMinutes'],
  arrivalDelay: ['ARR_DELAY', 'ARRIVAL_DELAY', 'arrivalDelayMinutes', 'ARR_DELAY_NEW', 'ArrDelayMinutes'],
  cancelled: ['CANCELLED', 'CANCELED'],
  cancellationCode: ['CANCELLATION_CODE', 'CANCELLATION_REASON'],
  diverted: ['DIVERTED'],
  weatherDelay: ['WEATHER_DELAY', 'weatherDelayMinutes'],
  nasDelay: ['NAS_DELAY', 'AIR_SYSTEM_DELAY', 'nasDelayMinutes'],
  carrierDelay: ['CARRIER_DELAY', 'AIRLINE_DELAY', 'carrierDelayMinutes'],
  securityDelay: ['SECURITY_DELAY', 'securityDelayMinutes'],
  lateAircraftDelay: ['LATE_AIRCRAFT_DELAY', 'lateAircraftDelayMinutes'],
};

export type FlightColumns = Record<keyof typeof NAMES, Column>;

export function findFlightColumns(header: Header): FlightColumns {
  const found = Object.entries(NAMES).map(([value, names]) => [value, header.find(...names)]);
  return Object.fromEntries(found) as FlightColumns;
}

export const hasAny = (...columns: Column[]) => columns.some((column) => column !== ABSENT);

export function hasYearMonthDay({ year, month, day }: FlightColumns): boolean {
  return [year, month, day].every((column) => column !== ABSENT);
}

/** Deliberately loose, so that a file that lacks a column is told so, and is not called an unknown format. */
export function looksLikeFlights(columns: FlightColumns): boolean {
  const { origin, originId, destination, destinationId, scheduledDeparture } = columns;
  const knownCount = Object.values(columns).filter((column) => column !== ABSENT).length;
  return knownCount >= 3 && hasAny(origin, originId, destination, destinationId, scheduledDeparture);
}

export function assertRequiredColumns(columns: FlightColumns, header: Header): void {
  const hasOwnDates = header.hasAll('scheduledDeparture') || !hasAny(columns.scheduledDeparture);
  const lacks = [
    !hasAny(columns.scheduledDeparture) && ['scheduled departure time', 'CRSDepTime (CRS_DEP_TIME)'],
    !hasAny(columns.date) && !hasYearMonthDay(columns) && !hasOwnDates && ['date', 'FlightDate (FL_DATE)'],
    !hasAny(columns.origin, columns.originId) && ['origin', 'Origin (ORIGIN)'],
    !hasAny(columns.destination, columns.destinationId) && ['destination', 'Dest (DEST)'],
  ].filter((lack) => lack !== false);
  if (lacks.length === 0) return;
  const list = (at: number, joint: string) => lacks.map((lack) => lack[at]).join(joint);
  throw new InputError(
    `The flights have no ${list(0, ' and no ')}. On the BTS download page, tick ${list(1, ' and ')}.`,
  );
}

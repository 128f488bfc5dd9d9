import { ApiProperty } from '@nestjs/swagger';
import { formatInstant } from '../aviation/instant.js';
import type { FlightRecord } from './flight-record.js';

const Text = () => ApiProperty({ type: String, nullable: true });
const Minutes = () => ApiProperty({ type: 'integer', nullable: true });

export class StoredFlight {
  @Text() carrier!: string | null;
  @Text() flightNumber!: string | null;
  @ApiProperty() origin!: string;
  @ApiProperty() destination!: string;
  @ApiProperty({ format: 'date-time' }) scheduledDeparture!: string;
  @ApiProperty({ format: 'date-time' }) scheduledArrival!: string;
  @ApiProperty({
    description: "No source gave the scheduled arrival: it follows from the route's usual duration.",
  })
  arrivalEstimated!: boolean;
  @Text() tailNumber!: string | null;
  @ApiProperty({ type: Number, nullable: true }) distanceMiles!: number | null;
  @Minutes() departureDelayMinutes!: number | null;
  @Minutes() arrivalDelayMinutes!: number | null;
  @ApiProperty() cancelled!: boolean;
  @ApiProperty() diverted!: boolean;
  @Minutes() weatherDelayMinutes!: number | null;
  @Minutes() nasDelayMinutes!: number | null;
  @Minutes() carrierDelayMinutes!: number | null;
  @Minutes() securityDelayMinutes!: number | null;
  @Minutes() lateAircraftDelayMinutes!: number | null;
}

export function storedFlightOf(record: FlightRecord): StoredFlight {
  const flight = { ...record };
  delete flight.actualArrival;
  return {
    ...flight,
    scheduledDeparture: formatInstant(flight.scheduledDeparture),
    scheduledArrival: formatInstant(flight.scheduledArrival),
    arrivalEstimated: flight.arrivalEstimated ?? false,
  };
}

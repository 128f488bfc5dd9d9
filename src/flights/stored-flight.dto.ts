import { ApiProperty } from '@nestjs/swagger';
import {
  departedAt,
  FLIGHT_STATUSES,
  type FlightRecord,
  type FlightStatus,
  landedAt,
  statusOf,
} from '../aviation/flight.js';
import { formatInstant } from '../aviation/instant.js';

const Text = () => ApiProperty({ type: String, nullable: true });
const Minutes = () => ApiProperty({ type: 'integer', nullable: true });

const Time = (description: string) =>
  ApiProperty({ type: String, format: 'date-time', nullable: true, description });

export class StoredFlight {
  @ApiProperty({ description: 'It stays the same through retimes. Its form may change.' }) id!: string;
  @ApiProperty({ format: 'date', description: 'The local day of the first published departure.' })
  date!: string;
  @ApiProperty({ enum: FLIGHT_STATUSES }) status!: FlightStatus;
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
  @Time("The airline's own, at the gate.") estimatedDeparture!: string | null;
  @Time("The airline's own, at the gate.") estimatedArrival!: string | null;
  @Time('When it left the gate.') actualDeparture!: string | null;
  @Time('When it reached the gate.') actualArrival!: string | null;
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

export function storedFlightOf(state: FlightRecord, id: string, date: string): StoredFlight {
  const timeOf = (instant = Infinity) => (instant === Infinity ? null : formatInstant(instant));
  const flight = { ...state };
  delete flight.importId;
  return {
    ...flight,
    id,
    date,
    status: statusOf(state),
    scheduledDeparture: formatInstant(state.scheduledDeparture),
    scheduledArrival: formatInstant(state.scheduledArrival),
    arrivalEstimated: state.arrivalEstimated ?? false,
    estimatedDeparture: timeOf(state.estimatedDeparture),
    estimatedArrival: timeOf(state.estimatedArrival),
    actualDeparture: timeOf(departedAt(state)),
    actualArrival: timeOf(state.actualArrival ?? landedAt(state)),
  };
}

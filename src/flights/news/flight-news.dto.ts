import { ApiProperty, ApiPropertyOptional, OmitType, PartialType } from '@nestjs/swagger';
import { type FlightNews, NEWS_SOURCES } from '../../aviation/flights/news.js';
import { formatInstant, type Instant } from '../../aviation/instant.js';
import { FlightUpdate } from '../feed/flight-update.dto.js';

const TIMES = [
  'scheduledDeparture',
  'scheduledArrival',
  'estimatedDeparture',
  'estimatedArrival',
  'actualDeparture',
  'actualArrival',
];

/** One item with the fields of the feed that it gave. Times are in UTC. */
export class FlightNewsItem extends PartialType(
  OmitType(FlightUpdate, ['id', 'date', 'knownAt', 'carrier', 'flightNumber', 'origin']),
) {
  @ApiProperty({
    type: String,
    format: 'date-time',
    nullable: true,
    description: 'Null if the sender did not say.',
  })
  knownAt!: string | null;

  @ApiProperty({
    type: String,
    format: 'date-time',
    nullable: true,
    description: 'Null for the source `unknown`.',
  })
  receivedAt!: string | null;

  @ApiProperty({ enum: NEWS_SOURCES, description: '`unknown` is a flight as version 0.1 stored it.' })
  source!: FlightNews['source'];

  @ApiPropertyOptional({ type: 'integer' }) importId?: number;
}

export function newsItemOf({
  knownAt,
  receivedAt,
  source,
  importId,
  destination,
  facts,
}: FlightNews): FlightNewsItem {
  const said = Object.entries(facts)
    .filter(([name]) => name !== 'usualDurationMinutes')
    .map(([name, value]) => [name, TIMES.includes(name) ? formatInstant(value as Instant) : value] as const);
  return {
    knownAt: knownAt === null ? null : formatInstant(knownAt),
    receivedAt: source === 'unknown' ? null : formatInstant(receivedAt),
    source,
    importId: importId ?? undefined,
    destination: destination ?? undefined,
    ...Object.fromEntries(said),
  };
}

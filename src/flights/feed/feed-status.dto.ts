import { ApiProperty } from '@nestjs/swagger';

const FLIGHT_FEED_STATES = ['waiting', 'ok', 'quiet', 'stale'] as const;
export type FlightFeedState = (typeof FLIGHT_FEED_STATES)[number];

export class FlightFeedStatus {
  @ApiProperty({
    enum: FLIGHT_FEED_STATES,
    description:
      '`waiting`: no departure or arrival is stored. `quiet`: the last is too old for predictions to use, ' +
      'as at night. `stale`: it is older than `staleAfterMinutes`.',
  })
  state!: FlightFeedState;

  @ApiProperty({ type: Date, nullable: true, description: 'The last departure or arrival, fed or imported.' })
  lastMovementAt!: Date | null;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Since `lastMovementAt`.' })
  ageSeconds!: number | null;

  @ApiProperty({ type: 'integer', example: 480 })
  staleAfterMinutes!: number;
}

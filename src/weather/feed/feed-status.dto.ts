import { ApiProperty } from '@nestjs/swagger';

const FEED_STATES = ['offline', 'waiting', 'ok', 'failing', 'stale'] as const;
export type FeedState = (typeof FEED_STATES)[number];

export class ProductStatus {
  @ApiProperty({
    enum: FEED_STATES,
    description:
      '`offline`: polling is turned off. `waiting`: nothing has been polled yet. `failing`: the last poll ' +
      'failed, or brought only unreadable entries. `stale`: no worker is polling, or the service answers without recent reports.',
  })
  state!: FeedState;

  @ApiProperty({ type: 'integer' })
  stationCount!: number;

  @ApiProperty({ type: Date, nullable: true })
  lastSuccessAt!: Date | null;

  @ApiProperty({ type: Date, nullable: true, description: 'Of the polled reports, at any station.' })
  newestReportAt!: Date | null;

  @ApiProperty({ type: Date, nullable: true, description: 'The first failure since the last success.' })
  failingSince!: Date | null;

  @ApiProperty({ type: Date, nullable: true })
  lastErrorAt!: Date | null;

  @ApiProperty({ type: String, nullable: true, example: 'The weather service answered 500' })
  lastError!: string | null;
}

export class FeedStatus {
  @ApiProperty({ description: 'METAR and SPECI.' })
  observations!: ProductStatus;

  @ApiProperty({ description: 'TAF.' })
  forecasts!: ProductStatus;
}

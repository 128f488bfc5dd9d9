import { Injectable } from '@nestjs/common';
import type { Flight } from '../aviation/flight.js';
import { DAY, type Period } from '../aviation/instant.js';
import { LIVE_HORIZON, spanFor, Timeline, type TimelineSpan } from '../aviation/timeline/timeline.js';
import { FlightRepository } from '../flights/flight.repository.js';
import type { DataChange } from '../platform/changes/data-changes.service.js';
import type { Transaction } from '../platform/database/transaction.js';
import { ForecastRepository } from '../weather/reports/forecast.repository.js';
import { ObservationRepository } from '../weather/reports/observation.repository.js';

export interface TimelineNeeds {
  /** `FeatureBuilder.readsFlights`. Without flights a timeline loads much faster. */
  flights: boolean;
  /** True unless given. */
  weather?: boolean;
}

export interface HistoryChunk {
  /** In the order of `FlightRepository.stream`. */
  flights: Flight[];
  /** Good for each of these flights at any lead time. */
  timeline: Timeline;
}

// Each chunk also reads the days around it, so longer ones are quicker; they also take more memory.
const CHUNK_FLIGHTS = 200_000;
const CHUNK_SPAN = 31 * DAY;

/** Reads stored history into timelines. */
@Injectable()
export class TimelineLoaderService {
  constructor(
    private readonly flights: FlightRepository,
    private readonly observations: ObservationRepository,
    private readonly forecasts: ForecastRepository,
  ) {}

  /** A timeline for queries whose `asOf` lies in the period. */
  async load(asOf: Period, needs: TimelineNeeds, transaction?: Transaction): Promise<Timeline> {
    const timeline = new Timeline();
    const span = spanFor(asOf);
    if (needs.flights) await this.read(timeline, { kind: 'flights', ...span.flights }, transaction);
    if (needs.weather !== false) await this.readWeather(timeline, span, transaction);
    return timeline;
  }

  /** Reads a slice into a timeline, replacing what it held of the same flights or reports. Counts the rows. */
  async read(timeline: Timeline, slice: DataChange, transaction?: Transaction): Promise<number> {
    if (slice.from >= slice.to) return 0;
    const { airports, stations } = slice;
    switch (slice.kind) {
      case 'flights':
        return putAll(this.flights.in(transaction).stream(slice, airports), (flight) =>
          timeline.flights.put(flight),
        );
      case 'observations':
        return putAll(this.observations.in(transaction).stream(slice, stations), (report) =>
          timeline.putObservation(report),
        );
      case 'forecasts':
        return putAll(this.forecasts.in(transaction).stream(slice, stations), (report) =>
          timeline.putForecast(report),
        );
    }
  }

  /** Goes through the flights that depart in a period, some days at a time, so that memory stays bounded. */
  async *walk(
    departures: Period,
    needs: TimelineNeeds,
    transaction?: Transaction,
  ): AsyncGenerator<HistoryChunk> {
    const occupied = await this.flights.in(transaction).occupied(departures);
    if (!occupied) return;
    const end = occupied.to;
    for (let from = occupied.from, to = from; from < end; from = to) {
      const flights: Flight[] = [];
      while (to < Math.min(end, from + CHUNK_SPAN) && flights.length < CHUNK_FLIGHTS) {
        const day = { from: to, to: Math.min(end, to + DAY) };
        await putAll(this.flights.in(transaction).stream(day), (flight) => flights.push(flight));
        to = day.to;
      }
      if (flights.length > 0)
        yield { flights, timeline: await this.around(flights, { from, to }, needs, transaction) };
    }
  }

  private async around(
    flights: Flight[],
    departures: Period,
    needs: TimelineNeeds,
    transaction?: Transaction,
  ): Promise<Timeline> {
    const asOf = { from: departures.from - LIVE_HORIZON, to: departures.to };
    const timeline = await this.load(asOf, { ...needs, flights: false }, transaction);
    if (!needs.flights) return timeline;
    const span = spanFor(asOf).flights;
    await this.read(timeline, { kind: 'flights', from: span.from, to: departures.from }, transaction);
    for (const flight of flights) timeline.flights.put(flight);
    await this.read(timeline, { kind: 'flights', from: departures.to, to: span.to }, transaction);
    return timeline;
  }

  private async readWeather(
    timeline: Timeline,
    span: TimelineSpan,
    transaction?: Transaction,
  ): Promise<void> {
    await this.read(timeline, { kind: 'observations', ...span.observations }, transaction);
    await this.read(timeline, { kind: 'forecasts', ...span.forecasts }, transaction);
  }
}

async function putAll<Row>(batches: AsyncIterable<Row[]>, put: (row: Row) => unknown): Promise<number> {
  let count = 0;
  for await (const batch of batches) {
    for (const row of batch) put(row);
    count += batch.length;
  }
  return count;
}

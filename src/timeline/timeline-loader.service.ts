import { Injectable } from '@nestjs/common';
import type { FlightRecord } from '../aviation/flight.js';
import { idOfKey } from '../aviation/flights/identity.js';
import { DAY, type Period } from '../aviation/instant.js';
import { LIVE_HORIZON, spanFor, Timeline, type TimelineSpan } from '../aviation/timeline/timeline.js';
import { groupBy } from '../common/maps.js';
import { FlightRepository } from '../flights/flight.repository.js';
import { FlightNewsRepository } from '../flights/news/flight-news.repository.js';
import type { DataChange } from '../platform/changes/data-changes.service.js';
import { Clock } from '../platform/clock.js';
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
  flights: FlightRecord[];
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
    private readonly news: FlightNewsRepository,
    private readonly clock: Clock,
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
    const { stations } = slice;
    switch (slice.kind) {
      case 'flights':
        return this.readFlights(
          timeline,
          slice,
          this.flights.in(transaction).stream(slice, slice.airports),
          transaction,
        );
      case 'observations':
        return replaceAll(this.observations.in(transaction).stream(slice, stations), (reports) =>
          timeline.replaceObservations(slice, reports),
        );
      case 'forecasts':
        return replaceAll(this.forecasts.in(transaction).stream(slice, stations), (reports) =>
          timeline.replaceForecasts(slice, reports),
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
      const flights: FlightRecord[] = [];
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
    flights: FlightRecord[],
    departures: Period,
    needs: TimelineNeeds,
    transaction?: Transaction,
  ): Promise<Timeline> {
    const asOf = { from: departures.from - LIVE_HORIZON, to: departures.to };
    const timeline = await this.load(asOf, { ...needs, flights: false }, transaction);
    if (!needs.flights) return timeline;
    const span = spanFor(asOf).flights;
    await this.read(timeline, { kind: 'flights', from: span.from, to: departures.from }, transaction);
    await this.readFlights(timeline, departures, [flights], transaction);
    await this.read(timeline, { kind: 'flights', from: departures.to, to: span.to }, transaction);
    return timeline;
  }

  /** `rows` are those of the slice. A flight with news is read from its news, also under a time that it no longer has. */
  private async readFlights(
    { flights }: Timeline,
    slice: Period & { airports?: string[] },
    rows: AsyncIterable<FlightRecord[]> | FlightRecord[][],
    transaction?: Transaction,
  ): Promise<number> {
    const gone = new Set(flights.idsScheduledIn(slice, slice.airports));
    const readAt = this.clock.now();
    let count = 0;
    for await (const batch of rows) {
      for (const row of batch) {
        if (row.id !== undefined) continue;
        flights.put(row, readAt);
        if (gone.size > 0) gone.delete(idOfKey(row));
        count++;
      }
    }
    for await (const news of this.news.in(transaction).scheduledIn(slice, slice.airports)) {
      for (const [id, ofFlight] of groupBy(news, ({ flightId }) => flightId!)) {
        flights.putNews(id, ofFlight);
        gone.delete(id);
      }
      count += news.length;
    }
    for (const id of gone) flights.remove(id);
    return count;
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

/** Reads everything first, so that no query sees the slice half replaced. */
async function replaceAll<Row>(
  batches: AsyncIterable<Row[]>,
  replace: (rows: Row[]) => void,
): Promise<number> {
  const rows: Row[] = [];
  await putAll(batches, (row) => rows.push(row));
  replace(rows);
  return rows.length;
}

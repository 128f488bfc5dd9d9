import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { DAY, HOUR } from '../../aviation/instant.js';
import { isStationCode } from '../../aviation/reports/heading.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { DataChangesService } from '../../platform/changes/data-changes.service.js';
import { Clock } from '../../platform/clock.js';
import { NotificationsService } from '../../platform/database/notifications.service.js';
import { WATCHED_AIRPORTS_TOPIC, WatchedAirportRepository } from '../watched-airport.repository.js';
import { WeatherSettings } from '../weather.settings.js';

/** About two months of all US flights. Airports not served since then are left to callers' requests. */
const LATEST_FLIGHTS = 1_000_000;
/** Schedules further ahead need no weather yet, and would crowd out today's flights. */
const SCHEDULES_AHEAD = 7 * DAY;

/** Which stations to poll: those of the setting, of watched airports and of stored flights, in that order. */
@Injectable()
export class PolledStationsService {
  private readonly flown: AirportList;
  private readonly watched: AirportList;

  constructor(
    private readonly settings: WeatherSettings,
    private readonly directory: DirectoryService,
    private readonly changes: DataChangesService,
    private readonly notifications: NotificationsService,
    flights: FlightRepository,
    watchedAirports: WatchedAirportRepository,
    clock: Clock,
  ) {
    this.flown = new AirportList(() => flights.recentAirports(LATEST_FLIGHTS, clock.now() + SCHEDULES_AHEAD));
    this.watched = new AirportList(() => watchedAirports.current());
  }

  /** From now on, changes that any process makes are noticed. */
  async follow(): Promise<void> {
    await this.notifications.subscribe(WATCHED_AIRPORTS_TOPIC, () => this.watched.invalidate());
    await this.changes.subscribe((change) => {
      if (!change || change.kind === 'flights') this.flown.invalidate();
    });
  }

  async current(): Promise<string[]> {
    const codes = [...(await this.watched.read()), ...(await this.flown.read())];
    const stations = codes.flatMap((code) => this.directory.current.find(code)?.stations ?? []);
    return [...new Set([...this.settings.stations, ...stations.filter(isStationCode)])];
  }
}

/**
 * A busy flight feed invalidates the list all the time, so after each query wait this many times as long as it
 * took.
 */
const REST_FACTOR = 50;

class AirportList {
  private codes: string[] = [];
  private expiresAt = 0;
  private restsUntil = 0;

  constructor(private readonly query: () => Promise<string[]>) {}

  invalidate(): void {
    this.expiresAt = 0;
  }

  async read(): Promise<string[]> {
    const start = performance.now();
    if (start < this.expiresAt || start < this.restsUntil) return this.codes;
    // Set first, so that a change during the query is not lost.
    this.expiresAt = start + HOUR;
    try {
      this.codes = await this.query();
    } catch (error) {
      this.invalidate();
      throw error;
    }
    this.restsUntil = start + Math.min((performance.now() - start) * REST_FACTOR, 60_000);
    return this.codes;
  }
}

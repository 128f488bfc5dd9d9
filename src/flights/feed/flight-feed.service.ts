import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { Clock } from '../../platform/clock.js';
import { BULK_WRITE } from '../../platform/database/bulk/bulk-table.repository.js';
import { refuseTooManyMonths } from '../../platform/database/bulk/months.js';
import { Database } from '../../platform/database/database.js';
import { InputError } from '../../platform/errors.js';
import { FlightWriterService } from '../flight-writer.service.js';
import { FlightRepository } from '../flight.repository.js';
import { type IncomingNews, ItemError, type NewsReceipt } from '../news/incoming-news.js';
import { RouteDurations } from '../route-durations.js';
import { FlightUpdate, FlightUpdateResult } from './flight-update.dto.js';
import { UpdateReader } from './update-reader.js';

const PROBLEMS_IN_DETAIL = 5;

/** Takes the airline's own feed. */
@Injectable()
export class FlightFeedService {
  constructor(
    private readonly database: Database,
    private readonly flights: FlightRepository,
    private readonly writer: FlightWriterService,
    private readonly directory: DirectoryService,
    private readonly clock: Clock,
  ) {}

  /** Stores all of them, or none if any is wrong. */
  async take(updates: readonly FlightUpdate[]): Promise<FlightUpdateResult> {
    const now = this.clock.now();
    const readers = updates.map((update) => new UpdateReader(update, this.directory.current, now));
    const refusals: NewsReceipt['refusals'] = [];
    const items = readers.flatMap((reader, index): IncomingNews[] => {
      try {
        return [{ ...reader.read(), source: 'feed', importId: null, receivedAt: now }];
      } catch (error) {
        if (!(error instanceof ItemError)) throw error;
        refusals.push({ index, field: error.field, complaint: error.message });
        return [];
      }
    });
    refuseBatch(refusals);
    refuseTooManyMonths(
      items.map(({ facts, date }) => facts.scheduledDeparture ?? Date.parse(date)),
      'flights',
    );
    await new RouteDurations(this.flights).completeItems(items);

    const { stored, duplicates, warnings } = await this.database.transaction(async (transaction) => {
      const receipt = await this.writer.addNews(items, { transaction });
      refuseBatch(receipt.refusals);
      return receipt;
    }, BULK_WRITE);
    const ofTimes = readers.flatMap((reader, index) =>
      [...new Set(reader.warnings)].map((text) => `flights[${index}]${text}`),
    );
    const ofFlights = warnings.map(({ index, message }) => `flights[${index}] ${message}.`);
    return { read: items.length, stored, duplicates, warnings: [...ofTimes, ...ofFlights] };
  }
}

function refuseBatch(refusals: NewsReceipt['refusals']): void {
  if (refusals.length === 0) return;
  const problems = refusals
    .toSorted((a, b) => a.index - b.index)
    .map(({ index, field, complaint }) => {
      const path = `flights[${index}].${field}`;
      return { field: path, message: `${path} ${complaint}` };
    });
  const first = problems.slice(0, PROBLEMS_IN_DETAIL).map(({ message }) => message);
  throw new InputError(`${first.join('; ')}. No flight was stored.`, problems);
}

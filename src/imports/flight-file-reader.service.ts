import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../airports/directory.service.js';
import type { FlightRecord } from '../aviation/flight.js';
import { FlightRepository } from '../flights/flight.repository.js';
import { RouteDurations } from '../flights/route-durations.js';
import { Clock } from '../platform/clock.js';
import { InputError } from '../platform/errors.js';
import { Scratch } from './containers/scratch.js';
import { NEWS_FORMAT } from './formats/flights/news-format.js';
import type { Output } from './formats/format.js';
import type { ReadOptions } from './import-options.js';
import { ImportsSettings } from './imports.settings.js';
import { candidatesIn } from './reading/candidates.js';
import type { Content } from './reading/content.js';
import { findInputs } from './reading/input-files.js';

export type FlightFileRow = { line: number; flight: FlightRecord } | { line: number; error: string };

const BATCH_ROWS = 10_000;

/** Reads flights as `import` does, without storing them. */
@Injectable()
export class FlightFileReaderService {
  constructor(
    private readonly limits: ImportsSettings,
    private readonly directory: DirectoryService,
    private readonly flights: FlightRepository,
    private readonly clock: Clock,
  ) {}

  /** Every row in input order, in batches. However many rows are bad, the file is read to its end. */
  async *read(
    file: string,
    { dateOrder }: Pick<ReadOptions, 'dateOrder'> = {},
  ): AsyncGenerator<FlightFileRow[]> {
    const scratch = await Scratch.create();
    try {
      const content = await this.flightsIn(file, scratch);
      const rows: FlightFileRow[] = [];
      const context = {
        directory: this.directory.current,
        importedAt: this.clock.now(),
        output: outputTo(rows),
      };
      const durations = new RouteDurations(this.flights);
      const reading = content.read(context, dateOrder);
      try {
        for (let isRead = false; !isRead;) {
          isRead = (await reading.next()).done ?? false;
          if (rows.length < (isRead ? 1 : BATCH_ROWS)) continue;
          await durations.complete(rows.flatMap((row) => ('flight' in row ? row.flight : [])));
          yield rows.splice(0);
        }
      } finally {
        await reading.return(undefined);
      }
    } finally {
      await scratch.remove();
    }
  }

  private async flightsIn(file: string, scratch: Scratch): Promise<Content> {
    const [input, ...others] = (await findInputs([file], scratch, this.limits)).inputs;
    const { candidates } = await candidatesIn(input!, scratch, this.limits);
    if (others.length > 0 || candidates.length > 1)
      throw new InputError(`${file} holds several files. Name one of them.`);
    const { content } = candidates[0]!;
    if (content instanceof InputError) throw content;
    if (content.format.kind !== 'flights')
      throw new InputError(`${file} holds ${content.format.kind}, not flights`);
    if (content.format === NEWS_FORMAT)
      throw new InputError(
        `${file} has a knownAt column, so it holds news of flights, not one row for each flight. ` +
          'Import it, and use the file that `flightcast export flights` then writes.',
      );
    return content;
  }
}

function outputTo(rows: FlightFileRow[]): Output {
  const ignore = () => undefined;
  return {
    flight: (flight, line) => rows.push({ line, flight }),
    reject: ({ message }, line) => rows.push({ line, error: message }),
    news: ignore,
    observation: ignore,
    forecast: ignore,
    reference: ignore,
    skip: ignore,
    warn: ignore,
  };
}

import os from 'node:os';
import { estimateFitMemory } from '../../ml/index.js';
import { ConflictError } from '../../platform/errors.js';
import { fitSpecOf, gridPoints } from '../experiments/choices.js';
import type { Experiment } from '../experiments/experiment.js';
import { BYTES_PER_FLIGHT } from './flight-table.js';
import { columnsOf } from './matrix.js';

const MEGABYTE = 2 ** 20;
/** The program itself. */
const BASE_BYTES = 200 * MEGABYTE;
/** Flights and weather as objects, for the days in hand. */
const TIMELINE_BYTES_PER_FLIGHT = 1200;
const MOST_TIMELINE_BYTES = 600 * MEGABYTE;
/** Lists of flights while they are split and sampled. */
const SPLIT_BYTES_PER_FLIGHT = 32;
/** For the serving process and Postgres, which may share the machine or container. */
const RESERVED_SHARE = 0.1;

/** Free memory is no guide: systems fill it with caches, and macOS often reports about 100 MB. */
function availableBytes(): number {
  // Without a cgroup limit this is 0, undefined or huge, depending on the version of Node.
  const containerLimit = process.constrainedMemory() || Infinity;
  return (1 - RESERVED_SHARE) * Math.min(containerLimit, os.totalmem());
}

export interface RunSize {
  flights: number;
  trainingRows: number;
  /** Held in the matrix, but not fitted on. */
  otherRows: number;
}

function refusal(cause: string): Error {
  const advice = 'Lower data.maxRows or data.recentDays, or use fewer hours of weather or smaller trees';
  return new ConflictError(`${cause}. ${advice}`, 'data.maxRows');
}

/** Refuses a run that would not fit. A limit of 0 stands for what the machine or container has. */
export function requireMemory(experiment: Experiment, size: RunSize, limitMegabytes: number): void {
  const { flights, trainingRows, otherRows } = size;
  const columns = columnsOf(experiment);
  const rowCount = Math.round(trainingRows);
  const fits = gridPoints(experiment).map((hyperparameters) =>
    estimateFitMemory({ rowCount, columns }, { ...fitSpecOf(experiment), hyperparameters }),
  );
  const matrix = `${rowCount} training rows of ${columns.length} features`;
  if (fits.some(({ exceedsAddressSpace }) => exceedsAddressSpace))
    throw refusal(`${matrix} need more than the 4 GiB of memory that a tree learner can address`);
  const needed =
    BASE_BYTES +
    Math.min(flights * TIMELINE_BYTES_PER_FLIGHT, MOST_TIMELINE_BYTES) +
    flights * (BYTES_PER_FLIGHT + SPLIT_BYTES_PER_FLIGHT) +
    (trainingRows + otherRows) * columns.length * Float32Array.BYTES_PER_ELEMENT +
    Math.max(...fits.map(({ bytes }) => bytes));
  const available = limitMegabytes * MEGABYTE || availableBytes();
  if (needed <= available) return;
  const [neededMegabytes, availableMegabytes] = [needed, available].map((bytes) =>
    Math.round(bytes / MEGABYTE),
  );
  throw refusal(
    `This run needs about ${neededMegabytes} MB of memory for ${flights} flights` +
      `${rowCount > 0 ? ` and ${matrix}` : ''}, and ${availableMegabytes} MB are available. ` +
      `To allow it all the same, set FLIGHTCAST_TRAINING_MEMORY_MB to ${Math.ceil(needed / MEGABYTE)} or more`,
  );
}

import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import { plannedFlightOf } from '../../aviation/features/planned-flight.js';
import type { FlightRecord } from '../../aviation/flight.js';
import { hasLanded } from '../../aviation/future.js';
import type { Instant } from '../../aviation/instant.js';
import { wasCalm } from '../../aviation/labels/calm.js';
import { countedDelayMinutes, needsCauses, needsWeather } from '../../aviation/labels/labels.js';
import type { Timeline } from '../../aviation/timeline/timeline.js';
import { ConflictError } from '../../platform/errors.js';
import type { Experiment } from '../experiments/experiment.js';
import type { Journal, StepProgress } from '../runs/journal.js';
import type { Survey } from './data-survey.service.js';
import { FlightTable } from './flight-table.js';
import type { RunHistory } from './run-history.js';

/** The checks in order, each with the label under which the journal counts the flights that passed it. */
const CHECKS = {
  cancelled: 'Not cancelled',
  diverted: 'Not diverted',
  noDelay: 'With an arrival delay',
  future: 'Not arriving in the future',
  unknownAirport: 'At known airports',
  outlier: 'Under data.maxDelayMinutes',
  noLabel: 'With what the label needs',
  calm: 'Not calm',
  otherDelay: 'Without other delays',
};
type Check = keyof typeof CHECKS;
const ALWAYS_SHOWN: Check[] = ['cancelled', 'diverted', 'noDelay'];

class Cleaner {
  readonly table: FlightTable;
  readonly readsWeather: boolean;
  withWeather = 0;

  constructor(
    private readonly experiment: Experiment,
    private readonly directory: AirportDirectory,
    private readonly now: Instant,
    capacity: number,
  ) {
    this.table = new FlightTable(capacity, experiment.label.thresholdMinutes);
    this.readsWeather = experiment.data.dropCalm || needsWeather(experiment.label.rule);
  }

  /** Adds the flight to the table, or names the check that it fails. */
  addOrReject(flight: FlightRecord, timeline: Timeline): Check | undefined {
    const { data, label } = this.experiment;
    const delay = flight.arrivalDelayMinutes;
    if (flight.cancelled) return 'cancelled';
    if (flight.diverted) return 'diverted';
    if (delay === null) return 'noDelay';
    if (!hasLanded(flight, this.now)) return 'future';
    const planned = plannedFlightOf(flight, this.directory);
    if (!planned) return 'unknownAirport';
    const calm = this.readsWeather ? wasCalm(planned, timeline) : null;
    if (calm !== null) this.withWeather++;
    if (delay >= (data.maxDelayMinutes ?? Infinity)) return 'outlier';
    const counted = countedDelayMinutes(flight, label.rule, calm);
    if (counted === null) return 'noLabel';
    if (data.dropCalm && calm) return 'calm';
    const isOtherDelay = delay >= label.thresholdMinutes && counted < label.thresholdMinutes;
    if (isOtherDelay && label.otherDelays === 'drop') return 'otherDelay';
    this.table.add(planned, delay, counted);
    this.table.hasNews ||= flight.id !== undefined;
    return undefined;
  }
}

/** Reads the experiment's flights, drops those that it cannot or should not use, and labels the rest. */
export async function cleanFlights(
  experiment: Experiment,
  { history, survey }: { history: RunHistory; survey: Survey },
  journal: Journal,
  progress: StepProgress,
): Promise<FlightTable> {
  const cleaner = new Cleaner(experiment, history.directory, survey.now, survey.withOutcome);
  const dropped = new Map<Check, number>();
  let read = 0;
  for await (const { flights, timeline } of history.walk(survey.period, { weather: cleaner.readsWeather })) {
    for (const flight of flights) {
      const failed = cleaner.addOrReject(flight, timeline);
      if (failed) dropped.set(failed, (dropped.get(failed) ?? 0) + 1);
    }
    progress((read += flights.length) / survey.count, `${read} of ${survey.count}`);
  }
  let left = read;
  journal.count('Stored flights', left);
  for (const [check, step] of Object.entries(CHECKS) as [Check, string][]) {
    if (dropped.has(check) || ALWAYS_SHOWN.includes(check))
      journal.count(step, (left -= dropped.get(check) ?? 0));
  }
  const { rule } = experiment.label;
  if (cleaner.readsWeather && cleaner.withWeather === 0) {
    const key = needsWeather(rule) ? 'label.rule' : 'data.dropCalm';
    throw new ConflictError(`${key} needs weather, and there is none for any of the ${read} flights`, key);
  }
  if (dropped.has('noLabel')) {
    const needs = [needsCauses(rule) && 'delay causes', needsWeather(rule) && 'weather'].filter(Boolean);
    journal.note(`${dropped.get('noLabel')} flights were left out for want of ${needs.join(' or ')}.`);
  }
  return cleaner.table;
}

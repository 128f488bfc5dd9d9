import type { Dating } from './dating.js';
import { conditionsOf } from './groups.js';
import { headingOf } from './heading.js';
import { requireWeather, standardObservation } from './measures.js';
import { type Observation, ReportError } from './report.js';
import { hpaFromInchesOfMercury, mmFromInches, TRACE_MM } from './units.js';

/** The observed groups end at remarks, a trend forecast, or a military colour code (which a trend may follow). */
const END_OF_OBSERVED =
  /^(?:RMK|NOSIG|TEMPO|BECMG|INTER|PROB\d\d|FM\d{4}|(?:BLACK)?(?:BLU|WHT|GRN|YLO|AMB|RED).*)$/;
const TEMPERATURES = /(?:^| )(M?\d\d)\/(?:(M?\d\d)|\/\/|XX|MM?)?(?= |$)/;
const ALTIMETER = /(?:^| )([AQ])(\d{4})(?= |$)/;
const TENTHS_OF_DEGREES = / T([01]\d{3})([01]\d{3})?(?= |$)/;
const PRECIPITATION = / P(\d{4})(?= |$)/;

/** What the surroundings of a report say about it: a bulletin's heading or a table's columns. */
export interface MetarContext {
  special?: boolean;
  corrected?: boolean;
}

/** Reads one METAR or SPECI, or throws a `ReportError`. */
export function decodeMetar(rawText: string, dating: Dating, context: MetarContext = {}): Observation {
  const { type, station, dayAndTime, corrected, body, text } = headingOf(rawText);
  if (dayAndTime === undefined) {
    throw new ReportError(`${station} must be followed by a day and time such as 051751Z`);
  }
  const end = body.findIndex((group) => END_OF_OBSERVED.test(group));
  const groups = end < 0 ? body : body.slice(0, end);
  const observed = groups.join(' ');
  const remarks = end < 0 ? '' : body.slice(end).join(' ');

  const conditions = conditionsOf(groups);
  const [, temperature, dewPoint] = TEMPERATURES.exec(observed) ?? [];
  const [, exactTemperature, exactDewPoint] = TENTHS_OF_DEGREES.exec(remarks) ?? [];
  const special = type === 'SPECI' || (context.special ?? false);
  const observation = standardObservation({
    station,
    observedAt: dating(dayAndTime),
    windKnots: conditions.windKnots,
    gustKnots: conditions.gustKnots,
    windDirectionDegrees: conditions.windDirectionDegrees,
    visibilityMiles: conditions.visibilityMiles,
    skyCover: conditions.skyCover,
    cloudBaseFeet: conditions.cloudBaseFeet,
    ceilingFeet: conditions.ceilingFeet,
    // `//` is a sensor that cannot tell.
    weatherCodes: conditions.weatherCodes ?? (groups.includes('//') ? null : ''),
    temperatureC: degreesOf(temperature, exactTemperature),
    dewPointC: degreesOf(dewPoint, exactDewPoint),
    humidityPercent: null,
    altimeterHpa: altimeterOf(observed),
    precipitationMm: precipitationOf(remarks),
    special,
    corrected: corrected || (context.corrected ?? false),
    rawText: `${special ? 'SPECI' : 'METAR'} ${text}`,
  });
  return requireWeather(observation);
}

/** The remarks may repeat a temperature in tenths of a degree. That one wins, as in the publishers' own tables. */
function degreesOf(whole: string | undefined, tenths: string | undefined): number | null {
  if (tenths !== undefined) return (Number(tenths.slice(1)) / 10) * (tenths.startsWith('1') ? -1 : 1);
  return whole === undefined ? null : Number(whole.replace('M', '-'));
}

function altimeterOf(observed: string): number | null {
  const [, unit, digits] = ALTIMETER.exec(observed) ?? [];
  if (digits === undefined) return null;
  return unit === 'A' ? hpaFromInchesOfMercury(Number(digits) / 100) : Number(digits);
}

/** An automatic station (AO2) whose gauge works (no PNO) leaves the remark out when nothing fell. */
function precipitationOf(remarks: string): number | null {
  const hundredths = PRECIPITATION.exec(remarks)?.[1];
  if (hundredths !== undefined) return mmFromInches(Number(hundredths) / 100) || TRACE_MM;
  return / A[O0]2A?\b/.test(remarks) && !/ PNO\b/.test(remarks) ? 0 : null;
}

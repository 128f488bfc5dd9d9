import { MINUTE } from '../../../aviation/instant.js';
import { skyOf, standardObservation } from '../../../aviation/reports/measures.js';
import { fromRawReportNear, weatherCodesOf } from '../../../aviation/reports/raw-report.js';
import {
  celsiusFromFahrenheit,
  hpaFromInchesOfMercury,
  knotsFromMph,
  mmFromInches,
} from '../../../aviation/reports/units.js';
import { ABSENT } from '../../tables/header.js';
import type { TableFormat } from '../format.js';
import {
  codesIn,
  instantIn,
  layersIn,
  measured,
  precipitationIn,
  stationReader,
  unchanged,
} from './cells.js';

const HALF_HOUR = 30 * MINUTE;
const LAYERS = [1, 2, 3, 4];
const TYPICAL_COLUMNS = ['metar', 'tmpf', 'tmpc', 'sknt', 'sped', 'vsby', 'alti', 'skyc1', 'wxcodes', 'p01i'];

/** The Iowa Environmental Mesonet's ASOS download, with any choice of columns. */
export const iemObservations: TableFormat = {
  name: 'iem-observations',
  kind: 'observations',
  shape: 'table',
  recognises: (header) =>
    header.hasAll('station') &&
    header.find('valid', 'valid(UTC)') !== ABSENT &&
    header.find(...TYPICAL_COLUMNS) !== ABSENT,
  open(header, { directory, output }) {
    const column = {
      time: header.find('valid', 'valid(UTC)'),
      raw: header.find('metar'),
      fahrenheit: header.find('tmpf'),
      celsius: header.find('tmpc'),
      dewPointFahrenheit: header.find('dwpf'),
      dewPointCelsius: header.find('dwpc'),
      humidity: header.find('relh'),
      direction: header.find('drct'),
      knots: header.find('sknt'),
      mph: header.find('sped'),
      gustKnots: header.find('gust'),
      gustMph: header.find('gust_mph'),
      inches: header.find('p01i'),
      millimetres: header.find('p01m'),
      altimeter: header.find('alti'),
      visibility: header.find('vsby'),
      covers: LAYERS.map((layer) => header.find(`skyc${layer}`)),
      heights: LAYERS.map((layer) => header.find(`skyl${layer}`)),
      weather: header.find('wxcodes', 'presentwx'),
    };
    const stationOf = stationReader(directory, header.find('station'));
    // The download can be asked for in local time, which only its raw reports give away.
    let clockError = 0;
    return {
      read(row, line) {
        const clock = instantIn(row, column.time);
        const reported = fromRawReportNear(codesIn(row, column.raw), clock);
        if (reported) {
          clockError = Math.trunc((clock - reported.observedAt) / HALF_HOUR) * HALF_HOUR;
          if (clockError !== 0)
            output.warn('The column "valid" is not in UTC; the reports\' own times were used', line);
          return output.observation(reported);
        }
        const { skyCover, cloudBaseFeet, ceilingFeet } = skyOf(layersIn(row, column.covers, column.heights));
        output.observation(
          standardObservation({
            station: stationOf(row).id,
            observedAt: clock - clockError,
            windKnots: measured(row, column.knots) ?? measured(row, column.mph, knotsFromMph),
            gustKnots: measured(row, column.gustKnots) ?? measured(row, column.gustMph, knotsFromMph),
            windDirectionDegrees: measured(row, column.direction),
            visibilityMiles: measured(row, column.visibility),
            skyCover,
            cloudBaseFeet,
            ceilingFeet,
            // Here `M` also stands for "none".
            weatherCodes: column.weather === ABSENT ? null : weatherCodesOf(codesIn(row, column.weather)),
            temperatureC:
              measured(row, column.fahrenheit, celsiusFromFahrenheit) ?? measured(row, column.celsius),
            dewPointC:
              measured(row, column.dewPointFahrenheit, celsiusFromFahrenheit) ??
              measured(row, column.dewPointCelsius),
            humidityPercent: measured(row, column.humidity),
            altimeterHpa: measured(row, column.altimeter, hpaFromInchesOfMercury),
            precipitationMm:
              precipitationIn(row, column.inches, mmFromInches) ??
              precipitationIn(row, column.millimetres, unchanged),
            special: false,
            corrected: false,
            rawText: null,
          }),
        );
      },
    };
  },
};

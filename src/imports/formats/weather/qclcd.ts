import { MINUTE } from '../../../aviation/instant.js';
import { cloudLayerOf } from '../../../aviation/reports/groups.js';
import { type Sky, skyOf, standardObservation } from '../../../aviation/reports/measures.js';
import { weatherCodesOf } from '../../../aviation/reports/raw-report.js';
import {
  celsiusFromFahrenheit,
  hpaFromInchesOfMercury,
  knotsFromMph,
  mmFromInches,
} from '../../../aviation/reports/units.js';
import type { Column } from '../../tables/header.js';
import { remember, type Row } from '../../tables/row.js';
import type { TableFormat } from '../format.js';
import { UnresolvedError } from '../row-error.js';
import { codesIn, measured, precipitationIn, stationReader } from './cells.js';

/** NOAA's Quality Controlled Local Climatological Data: local standard time all year, mph and inches. */
export const qclcd: TableFormat = {
  name: 'qclcd',
  kind: 'observations',
  shape: 'table',
  recognises: (header) => header.hasAll('WBAN', 'Date', 'Time'),
  open(header, { directory, output }) {
    const column = {
      station: header.find('WBAN'),
      date: header.find('Date'),
      time: header.find('Time'),
      stationType: header.find('StationType'),
      sky: header.find('SkyCondition'),
      visibility: header.find('Visibility'),
      weather: header.find('WeatherType'),
      celsius: header.find('DryBulbCelsius'),
      fahrenheit: header.find('DryBulbFarenheit', 'DryBulbFahrenheit'),
      dewPointCelsius: header.find('DewPointCelsius'),
      dewPointFahrenheit: header.find('DewPointFarenheit', 'DewPointFahrenheit'),
      humidity: header.find('RelativeHumidity'),
      wind: header.find('WindSpeed'),
      direction: header.find('WindDirection'),
      gust: header.find('ValueForWindCharacter'),
      recordType: header.find('RecordType'),
      precipitation: header.find('HourlyPrecip'),
      altimeter: header.find('Altimeter'),
    };
    const stationOf = stationReader(directory, column.station);
    const skies = new Map<string, Sky>();
    return {
      read(row) {
        const date = row.dateTime(column.date);
        const minutes = row.clock(column.time);
        if (date === null || minutes === null) throw row.missing(date ? column.time : column.date);
        const { id, utcOffsetMinutes } = stationOf(row);
        if (utcOffsetMinutes === null) throw new UnresolvedError('station', row.text(column.station));
        const sky = row.text(column.sky);
        const { skyCover, cloudBaseFeet, ceilingFeet } =
          skies.get(sky) ?? remember(skies, sky, skyIn(row, column.sky));
        // NOAA leaves weather and precipitation blank for "none"; an extract leaves blank what it dropped.
        const isWholeRow = row.text(column.stationType) !== '';
        const weather = codesIn(row, column.weather);
        const isNone = (blank: Column): boolean => isWholeRow && blank >= 0 && row.text(blank) === '';
        output.observation(
          standardObservation({
            station: id,
            observedAt: date.wall + (minutes - utcOffsetMinutes) * MINUTE,
            windKnots: measured(row, column.wind, knotsFromMph),
            gustKnots: measured(row, column.gust, knotsFromMph),
            windDirectionDegrees: measured(row, column.direction),
            visibilityMiles: measured(row, column.visibility),
            skyCover,
            cloudBaseFeet,
            ceilingFeet,
            weatherCodes: weather !== null || isNone(column.weather) ? weatherCodesOf(weather) : null,
            temperatureC:
              measured(row, column.celsius) ?? measured(row, column.fahrenheit, celsiusFromFahrenheit),
            dewPointC:
              measured(row, column.dewPointCelsius) ??
              measured(row, column.dewPointFahrenheit, celsiusFromFahrenheit),
            humidityPercent: measured(row, column.humidity),
            altimeterHpa: measured(row, column.altimeter, hpaFromInchesOfMercury),
            precipitationMm: isNone(column.precipitation)
              ? 0
              : precipitationIn(row, column.precipitation, mmFromInches),
            special: codesIn(row, column.recordType) === 'SP',
            corrected: false,
            rawText: null,
          }),
        );
      },
    };
  },
};

/** Groups as in a METAR, each perhaps marked `s` for suspect. */
function skyIn(row: Row, column: Column): Sky {
  const groups = codesIn(row, column)?.split(/\s+/) ?? [];
  return skyOf(
    groups.flatMap((group) => {
      if (group === 'M' || group === 'S') return [];
      const layer = cloudLayerOf(group.replace(/S$/, ''));
      if (!layer) throw row.problem(column, 'is not a sky condition');
      return layer;
    }),
  );
}

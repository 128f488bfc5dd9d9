import type { Station } from '../../../aviation/airports/stations.js';
import { MINUTE } from '../../../aviation/instant.js';
import { type Sky, skyCoverOf, skyOf, standardObservation } from '../../../aviation/reports/measures.js';
import { fromRawReportNear, weatherCodesOf } from '../../../aviation/reports/raw-report.js';
import type { Observation } from '../../../aviation/reports/report.js';
import * as units from '../../../aviation/reports/units.js';
import { ABSENT, type Column, type Header } from '../../tables/header.js';
import type { Row } from '../../tables/row.js';
import type { ReadContext, Reader, TableFormat } from '../format.js';
import { UnresolvedError } from '../row-error.js';
import {
  codesIn,
  type Conversion,
  instantIn,
  measured,
  precipitationIn,
  stationReader,
  unchanged,
} from './cells.js';

/** NOAA's Local Climatological Data, in local standard time. Version 1 is imperial and version 2 metric. */
export const lcd: TableFormat = {
  name: 'lcd',
  kind: 'observations',
  shape: 'table',
  recognises: (header) =>
    header.hasAll('STATION', 'DATE') &&
    header.find('HourlyDryBulbTemperature', 'HourlyVisibility', 'HourlyWindSpeed') !== ABSENT,
  open: (header, context) => new LcdReader(header, context),
};

type Units = Record<'degrees' | 'speed' | 'distance' | 'cloudHeight' | 'pressure' | 'depth', Conversion>;

const IMPERIAL: Units = {
  degrees: units.celsiusFromFahrenheit,
  speed: units.knotsFromMph,
  distance: unchanged,
  cloudHeight: (hundreds) => hundreds * 100,
  pressure: units.hpaFromInchesOfMercury,
  depth: units.mmFromInches,
};

const METRIC: Units = {
  degrees: unchanged,
  speed: units.knotsFromMetresPerSecond,
  distance: (kilometres) => units.milesFromMetres(kilometres * 1000),
  cloudHeight: (hundreds) => units.feetFromMetres(hundreds * 100),
  pressure: unchanged,
  depth: unchanged,
};

/** A synoptic report repeats the hour's METAR without its clouds, and would hide it as the latest report. */
const SKIPPED = new Map([
  ['SOD', 'daily summaries'],
  ['SOM', 'monthly summaries'],
  ['FM-12', 'synoptic reports (FM-12)'],
]);

/** The report follows a local time stamp, and may end with the observer's initials. */
const REPORT_IN_REMARKS = /\b((?:METAR|SPECI) .*?)(?: ?\([A-Z]*\))?=?$/i;
const CLOUD_LAYER = /([A-Z]{2,3}):\d\dS?(?:\s+(\d+(?:[.,]\d+)?))?/g;

const columnsOf = (header: Header) => ({
  station: header.find('STATION'),
  date: header.find('DATE'),
  reportType: header.find('REPORT_TYPE'),
  remarks: header.find('REM'),
  altimeter: header.find('HourlyAltimeterSetting'),
  stationPressure: header.find('HourlyStationPressure'),
  temperature: header.find('HourlyDryBulbTemperature'),
  dewPoint: header.find('HourlyDewPointTemperature'),
  humidity: header.find('HourlyRelativeHumidity'),
  precipitation: header.find('HourlyPrecipitation'),
  weather: header.find('HourlyPresentWeatherType'),
  sky: header.find('HourlySkyConditions'),
  visibility: header.find('HourlyVisibility'),
  direction: header.find('HourlyWindDirection'),
  wind: header.find('HourlyWindSpeed'),
  gust: header.find('HourlyWindGustSpeed'),
});

class LcdReader implements Reader<Row> {
  private readonly column: ReturnType<typeof columnsOf>;
  private readonly listedStation: (row: Row) => Station;
  /** A raw report tells its station's code and clock, so such a file needs no reference table. */
  private readonly learntStations = new Map<string, Station>();
  private readonly unitsByStation = new Map<string, Units>();

  constructor(
    header: Header,
    private readonly context: ReadContext,
  ) {
    this.column = columnsOf(header);
    this.listedStation = stationReader(context.directory, this.column.station);
  }

  read(row: Row): void {
    const { column } = this;
    const { output } = this.context;
    const clock = instantIn(row, column.date);
    const reportType = codesIn(row, column.reportType) ?? '';
    const skipped = SKIPPED.get(reportType);
    if (skipped) return output.skip(skipped);

    const special = reportType === 'FM-16';
    const rawText = REPORT_IN_REMARKS.exec(row.text(column.remarks))?.[1] ?? null;
    const reported = fromRawReportNear(rawText, clock, { special });
    if (!reported) return output.observation(standardObservation(this.fromColumns(row, special)));
    const utcOffsetMinutes = Math.round((clock - reported.observedAt) / (30 * MINUTE)) * 30;
    this.learntStations.set(row.text(column.station), { id: reported.station, utcOffsetMinutes });
    output.observation(reported);
  }

  private fromColumns(row: Row, special: boolean): Observation {
    const { column } = this;
    const name = row.text(column.station);
    const { id, utcOffsetMinutes } = this.learntStations.get(name) ?? this.listedStation(row);
    if (utcOffsetMinutes === null) throw new UnresolvedError('station', name);
    const { degrees, speed, distance, cloudHeight, pressure, depth } = this.unitsOf(row, name);
    return {
      station: id,
      observedAt: instantIn(row, column.date, utcOffsetMinutes),
      windKnots: measured(row, column.wind, speed),
      gustKnots: measured(row, column.gust, speed),
      windDirectionDegrees: measured(row, column.direction),
      visibilityMiles: measured(row, column.visibility, distance),
      ...skyIn(row, column.sky, cloudHeight),
      weatherCodes: column.weather === ABSENT ? null : weatherIn(row.text(column.weather)),
      temperatureC: measured(row, column.temperature, degrees),
      dewPointC: measured(row, column.dewPoint, degrees),
      humidityPercent: measured(row, column.humidity),
      altimeterHpa: measured(row, column.altimeter, pressure),
      precipitationMm: precipitationIn(row, column.precipitation, depth),
      special,
      corrected: false,
      rawText: null,
    };
  }

  /**
   * A pressure reading tells imperial from metric. Until a station has one, the form of its id tells the file's
   * version.
   */
  private unitsOf(row: Row, station: string): Units {
    const pressure = measured(row, this.column.altimeter) ?? measured(row, this.column.stationPressure);
    if (pressure !== null) this.unitsByStation.set(station, pressure > 100 ? METRIC : IMPERIAL);
    return this.unitsByStation.get(station) ?? (/^[A-Z]{3}\d/i.test(station) ? METRIC : IMPERIAL);
  }
}

/** `FEW:02 60 OVC:08 180`: cover, eighths and height. */
function skyIn(row: Row, column: Column, feetOf: Conversion): Sky {
  const layers = [...(codesIn(row, column) ?? '').matchAll(CLOUD_LAYER)].flatMap(([, code = '', height]) => {
    const cover = skyCoverOf(code);
    return cover ? { cover, heightFeet: height ? feetOf(Number(height.replace(',', '.'))) : null } : [];
  });
  return skyOf(layers);
}

/** `-RA:02 BR:1 |RA |RA`: the first part is closest to the METAR, but may split `FZFG` into `FZ:8 FG:2`. */
function weatherIn(text: string): string {
  const part = text.split('|').find((candidate) => /[A-Z]/.test(candidate)) ?? '';
  return weatherCodesOf(
    part.replace(/\b(MI|PR|BC|DR|BL|SH|FZ|TS)(?::\d+)? ([-+]?)(?!BR|HZ)(?=[A-Z])/g, '$2$1'),
  );
}

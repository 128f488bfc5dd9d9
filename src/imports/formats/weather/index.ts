import type { Format } from '../format.js';
import { aviationweatherMetarCsv, aviationweatherTafCsv } from './aviationweather-csv.js';
import { aviationweatherJson } from './aviationweather-json.js';
import { iemForecasts } from './iem-forecasts.js';
import { iemObservations } from './iem-observations.js';
import { lcd } from './lcd.js';
import { ownExport } from './own-export.js';
import { qclcd } from './qclcd.js';
import { rawText } from './raw-text.js';

export const WEATHER_FORMATS: readonly Format[] = [
  qclcd,
  lcd,
  iemForecasts,
  iemObservations,
  aviationweatherMetarCsv,
  aviationweatherTafCsv,
  aviationweatherJson,
  ownExport,
  rawText,
];

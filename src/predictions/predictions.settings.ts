import { numberSetting } from '../platform/config/environment.js';

export class PredictionsSettings {
  /** 0 turns the log off. */
  readonly logRetentionDays = numberSetting('FLIGHTCAST_PREDICTION_LOG_DAYS', 30, { max: 3650 });
  /** For predictions that wait to be written. */
  readonly logBufferBytes = numberSetting('FLIGHTCAST_PREDICTION_LOG_BUFFER_MB', 128, { min: 1 }) * 2 ** 20;
}

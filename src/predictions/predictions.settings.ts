import { megabytes, number } from '../platform/config/setting-types.js';
import { setting } from '../platform/config/setting.js';
import { settingsClass } from '../platform/config/settings-class.js';

export class PredictionsSettings extends settingsClass({
  logRetentionDays: setting(
    'FLIGHTCAST_PREDICTION_LOG_DAYS',
    number(0, 3650),
    30,
    'How long the prediction log is kept, in whole UTC days. 0 turns it off.',
  ),
  logBufferBytes: setting(
    'FLIGHTCAST_PREDICTION_LOG_BUFFER_MB',
    megabytes(1),
    128,
    'Memory for logged rows that wait for Postgres.',
  ),
}) {}

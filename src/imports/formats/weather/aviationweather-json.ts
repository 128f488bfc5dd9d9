import { forecastOfEntry, isEntry, observationOfEntry } from '../../../weather/feed/aviationweather-json.js';
import type { JsonFormat } from '../format.js';

/** Replies of aviationweather.gov's `/api/data/metar` and `/api/data/taf`. */
export const aviationweatherJson: JsonFormat = {
  name: 'aviationweather-json',
  kind: 'observations',
  shape: 'json',
  recognises: (item) => isEntry(item) && 'icaoId' in item && ('obsTime' in item || 'rawTAF' in item),
  open: ({ output }) => ({
    read(item) {
      if (isEntry(item) && !('obsTime' in item)) output.forecast(forecastOfEntry(item));
      else output.observation(observationOfEntry(item));
    },
  }),
};

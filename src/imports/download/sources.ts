import { DAY, formatInstant } from '../../aviation/instant.js';
import type { DownloadSettings } from '../imports.settings.js';
import { type Month, periodOfMonth } from './month.js';

export interface RemoteFile {
  /** For messages. */
  service: string;
  url: string;
  /** The name under which it is imported. */
  name: string;
}

export type WeatherSource = 'iem-observations' | 'iem-forecasts';

const BTS = 'BTS';
const IEM = 'The Iowa Environmental Mesonet';

export function btsMonth({ btsUrl }: DownloadSettings, month: Month): RemoteFile {
  const name = `On_Time_Reporting_Carrier_On_Time_Performance_1987_present_${month.replace(/-0?/, '_')}.zip`;
  return { service: BTS, url: `${btsUrl}/PREZIP/${name}`, name };
}

/** The query is the site's own encoding of `Lookup=L_AIRLINE_ID`. */
export function btsAirlines({ btsUrl }: DownloadSettings): RemoteFile {
  return { service: BTS, url: `${btsUrl}/Download_Lookup.asp?Y11x72=Y_NVeYVaR_VQ`, name: 'L_AIRLINE_ID.csv' };
}

/**
 * Forecasts are fetched from December 2008 on. Before that TAFs used another time format, which the archive
 * misorders.
 */
export function weatherSourcesFor(month: Month): WeatherSource[] {
  return month >= '2008-12' ? ['iem-observations', 'iem-forecasts'] : ['iem-observations'];
}

/** Reaches back to the forecasts that the month's first flights had, and on to its last arrivals. */
export function iemMonth(
  { iemUrl }: DownloadSettings,
  source: WeatherSource,
  month: Month,
  stations: string[],
): RemoteFile {
  const { from, to } = periodOfMonth(month);
  const query = new URLSearchParams([
    ...stations.map((station): [string, string] => ['station', station]),
    ['sts', formatInstant(from - 2 * DAY)],
    ['ets', formatInstant(to + DAY)],
    ['tz', 'UTC'],
  ]).toString();
  // Types 3 and 4 are routine and special reports, without the five-minute ones that the live feed lacks.
  const request =
    source === 'iem-observations'
      ? `asos.py?${query}&data=all&report_type=3&report_type=4&format=onlycomma`
      : `taf.py?${query}&fmt=csv`;
  const name = `${source}-${month}-${stations[0]}-${stations.at(-1)}.csv`;
  return { service: IEM, url: `${iemUrl}/cgi-bin/request/${request}`, name };
}

import { numberSetting, urlSetting } from '../../platform/config/environment.js';

export class DownloadSettings {
  readonly btsUrl = urlSetting('FLIGHTCAST_BTS_URL') ?? 'https://transtats.bts.gov';
  readonly iemUrl = urlSetting('FLIGHTCAST_IEM_URL') ?? 'https://mesonet.agron.iastate.edu';
  /** The pause between requests. The Mesonet allows one a second from each address. */
  readonly pauseMs = 1000 * numberSetting('FLIGHTCAST_DOWNLOAD_PAUSE_SECONDS', 2, { max: 600 });
}

import { address, megabytes, seconds } from '../platform/config/setting-types.js';
import { setting } from '../platform/config/setting.js';
import { settingsClass } from '../platform/config/settings-class.js';

export class ImportsSettings extends settingsClass({
  fileBytes: setting('FLIGHTCAST_MAX_FILE_MB', megabytes(0.001), 2048, 'A larger file is refused.'),
  unpackedBytes: setting(
    'FLIGHTCAST_MAX_UNPACKED_MB',
    megabytes(0.001),
    8192,
    'A file that unpacks to more is refused.',
  ),
}) {}

export class DownloadSettings extends settingsClass({
  btsUrl: setting(
    'FLIGHTCAST_BTS_URL',
    address(),
    'https://transtats.bts.gov',
    'Where flights are downloaded from.',
  ),
  iemUrl: setting(
    'FLIGHTCAST_IEM_URL',
    address(),
    'https://mesonet.agron.iastate.edu',
    'Where past weather is downloaded from.',
  ),
  pauseMs: setting(
    'FLIGHTCAST_DOWNLOAD_PAUSE_SECONDS',
    seconds(0, 600),
    2,
    'The pause between requests. IEM allows one a second.',
  ),
}) {}

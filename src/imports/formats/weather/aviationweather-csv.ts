import { requireWeather, skyOf, standardObservation } from '../../../aviation/reports/measures.js';
import { fromRawReport, weatherCodesOf } from '../../../aviation/reports/raw-report.js';
import { decodeTaf } from '../../../aviation/reports/taf.js';
import { hpaFromInchesOfMercury, mmFromInches } from '../../../aviation/reports/units.js';
import { ABSENT } from '../../tables/header.js';
import type { TableFormat } from '../format.js';
import { codesIn, instantIn, layersIn, measured, stationReader } from './cells.js';

/** aviationweather.gov's `metars.cache.csv`. Unlike its JSON, it gives the altimeter setting in inches. */
export const aviationweatherMetarCsv: TableFormat = {
  name: 'aviationweather-metar-csv',
  kind: 'observations',
  shape: 'table',
  recognises: (header) => header.hasAll('station_id', 'observation_time'),
  open(header, { directory, output }) {
    const column = {
      raw: header.find('raw_text'),
      time: header.find('observation_time'),
      temperature: header.find('temp_c'),
      dewPoint: header.find('dewpoint_c'),
      direction: header.find('wind_dir_degrees'),
      wind: header.find('wind_speed_kt'),
      gust: header.find('wind_gust_kt'),
      visibility: header.find('visibility_statute_mi'),
      altimeter: header.find('altim_in_hg'),
      corrected: header.find('corrected'),
      weather: header.find('wx_string'),
      covers: header.findAll('sky_cover'),
      heights: header.findAll('cloud_base_ft_agl'),
      verticalVisibility: header.find('vert_vis_ft'),
      precipitation: header.find('precip_in'),
      type: header.find('metar_type'),
    };
    const stationOf = stationReader(directory, header.find('station_id'));
    return {
      read(row) {
        const observedAt = instantIn(row, column.time);
        const flags = {
          special: codesIn(row, column.type) === 'SPECI',
          corrected: row.flag(column.corrected),
        };
        const reported = fromRawReport(codesIn(row, column.raw), () => observedAt, flags);
        if (reported) return output.observation(reported);
        const layers = layersIn(row, column.covers, column.heights).map((layer) =>
          layer.cover === 'VV' ? { ...layer, heightFeet: measured(row, column.verticalVisibility) } : layer,
        );
        const decoded = standardObservation({
          station: stationOf(row).id,
          observedAt,
          windKnots: measured(row, column.wind),
          gustKnots: measured(row, column.gust),
          windDirectionDegrees: measured(row, column.direction),
          visibilityMiles: measured(row, column.visibility),
          ...skyOf(layers),
          weatherCodes: column.weather === ABSENT ? null : weatherCodesOf(codesIn(row, column.weather)),
          temperatureC: measured(row, column.temperature),
          dewPointC: measured(row, column.dewPoint),
          humidityPercent: null,
          // The file writes 0 for a missing setting.
          altimeterHpa: measured(row, column.altimeter, hpaFromInchesOfMercury) || null,
          precipitationMm: measured(row, column.precipitation, mmFromInches),
          ...flags,
          rawText: null,
        });
        output.observation(requireWeather(decoded));
      },
    };
  },
};

/** `tafs.cache.csv`, read by its raw text. */
export const aviationweatherTafCsv: TableFormat = {
  name: 'aviationweather-taf-csv',
  kind: 'forecasts',
  shape: 'table',
  recognises: (header) => header.hasAll('raw_text', 'station_id', 'issue_time'),
  open(header, { output }) {
    const [raw, time] = [header.find('raw_text'), header.find('issue_time')];
    return {
      read(row) {
        const issuedAt = instantIn(row, time);
        output.forecast(decodeTaf(row.text(raw), () => issuedAt, { sentAt: issuedAt }));
      },
    };
  },
};

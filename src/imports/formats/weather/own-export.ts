import { skyCoverOf, standardObservation } from '../../../aviation/reports/measures.js';
import { weatherCodesOf } from '../../../aviation/reports/raw-report.js';
import type { Observation } from '../../../aviation/reports/report.js';
import type { Column } from '../../tables/header.js';
import type { TableFormat } from '../format.js';
import { codesIn, instantIn, stationReader } from './cells.js';

/** What `flightcast export observations` writes: the stored fields under their own names. */
export const ownExport: TableFormat = {
  name: 'flightcast-observations',
  kind: 'observations',
  shape: 'table',
  recognises: (header) => header.hasAll('station', 'observedAt'),
  open(header, { directory, output }) {
    const columns: Partial<Record<keyof Observation, Column>> = {};
    const column = (field: keyof Observation) => (columns[field] ??= header.find(field));
    const stationOf = stationReader(directory, column('station'));
    return {
      read(row) {
        const observedAt = instantIn(row, column('observedAt'));
        const number = (field: keyof Observation) => row.number(column(field));
        const cover = codesIn(row, column('skyCover'));
        const skyCover = cover === null ? null : skyCoverOf(cover);
        if (skyCover === undefined) throw row.problem(column('skyCover'), 'is not a sky cover');
        // The tables that knew this number may be in another database.
        const name = row.text(column('station')).toUpperCase();
        const isUnlisted = /^WBAN\d{5}$/.test(name) && !directory.station(name);
        // No weather is written `NSW`, which is no weather code, and unknown weather as an empty cell.
        const weather = codesIn(row, column('weatherCodes'));
        output.observation(
          standardObservation({
            station: isUnlisted ? name : stationOf(row).id,
            observedAt,
            windKnots: number('windKnots'),
            gustKnots: number('gustKnots'),
            windDirectionDegrees: number('windDirectionDegrees'),
            visibilityMiles: number('visibilityMiles'),
            skyCover,
            cloudBaseFeet: number('cloudBaseFeet'),
            ceilingFeet: number('ceilingFeet'),
            weatherCodes: weather === null ? null : weatherCodesOf(weather),
            temperatureC: number('temperatureC'),
            dewPointC: number('dewPointC'),
            humidityPercent: number('humidityPercent'),
            altimeterHpa: number('altimeterHpa'),
            precipitationMm: number('precipitationMm'),
            special: row.flag(column('special')),
            corrected: row.flag(column('corrected')),
            rawText: codesIn(row, column('rawText'))?.replace(/\p{Cc}+/gu, ' ') ?? null,
          }),
        );
      },
    };
  },
};

import { ENDS } from '../../aviation/features/query.js';
import { SKY_COVERS } from '../../aviation/reports/report.js';
import type { DelayCounts, WeatherSample } from './profile.repository.js';

/** The values of a variable in order, and which of them a report has. */
interface Variable {
  values: readonly string[];
  of(sample: WeatherSample): string | null;
}

function ranges(read: (sample: WeatherSample) => number | null, edges: number[]): Variable {
  const between = edges.slice(1).map((edge, index) => `${edges[index]} to under ${edge}`);
  const values = [`under ${edges[0]}`, ...between, `${edges.at(-1)} or more`];
  return {
    values,
    of(sample) {
      const value = read(sample);
      return value === null ? null : values[edges.filter((edge) => edge <= value).length]!;
    },
  };
}

/** A report is counted under the first of these that it mentions. */
const PHENOMENA = {
  thunder: /TS/,
  freezing: /FZ/,
  snow: /SN|SG|PL/,
  fog: /FG/,
  rain: /RA|DZ/,
  other: /./,
  none: /^$/,
};

const VARIABLES: Record<string, Variable> = {
  Report: {
    values: ['within 2 hours', 'none'],
    of: ({ reported }) => (reported ? 'within 2 hours' : 'none'),
  },
  VisibilityMiles: ranges((sample) => sample.visibilityMiles, [1, 3, 5, 10]),
  CeilingFeet: ranges(
    ({ ceilingFeet, skyCover }) => ceilingFeet ?? (skyCover ? Infinity : null),
    [500, 1000, 3000, 10_000],
  ),
  WindKnots: ranges((sample) => sample.windKnots, [5, 10, 15, 20, 25]),
  TemperatureC: ranges((sample) => sample.temperatureC, [-10, 0, 10, 20, 30]),
  HumidityPercent: ranges((sample) => sample.humidityPercent, [40, 60, 80, 90]),
  PrecipitationMm: ranges((sample) => sample.precipitationMm, [0.1, 1, 5]),
  SkyCover: { values: SKY_COVERS, of: ({ skyCover }) => skyCover },
  Weather: {
    values: Object.keys(PHENOMENA),
    of: ({ weatherCodes }) =>
      weatherCodes === null
        ? null
        : Object.entries(PHENOMENA).find(([, pattern]) => pattern.test(weatherCodes))![0],
  },
};

export function countDelaysByWeather(samples: WeatherSample[]): DelayCounts[] {
  return ENDS.flatMap((end) => {
    const atEnd = samples.filter((sample) => sample.end === end);
    return Object.entries(VARIABLES).flatMap(([name, variable]) => {
      const groupCounts = new Map<string | null, DelayCounts>(
        variable.values.map((value) => [value, { by: end + name, value, flights: 0, delayed: 0 }]),
      );
      for (const sample of atEnd) {
        const counts = groupCounts.get(variable.of(sample));
        if (!counts) continue;
        counts.flights++;
        counts.delayed += Number(sample.delayed);
      }
      return [...groupCounts.values()].filter(({ flights }) => flights > 0);
    });
  });
}

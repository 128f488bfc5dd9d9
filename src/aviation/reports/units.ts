/** Conversions into the stored units. Rounding is left to `measures.ts`. */

const METRES_PER_MILE = 1609.344;
const METRES_PER_NAUTICAL_MILE = 1852;

export const celsiusFromFahrenheit = (degrees: number): number => (degrees - 32) / 1.8;
export const knotsFromMph = (mph: number): number => (mph * METRES_PER_MILE) / METRES_PER_NAUTICAL_MILE;
export const knotsFromKmh = (kmh: number): number => (kmh * 1000) / METRES_PER_NAUTICAL_MILE;
export const knotsFromMetresPerSecond = (speed: number): number => knotsFromKmh(speed * 3.6);
export const milesFromMetres = (metres: number): number => metres / METRES_PER_MILE;
export const feetFromMetres = (metres: number): number => metres / 0.3048;
export const hpaFromInchesOfMercury = (inches: number): number => inches * 33.8639;
export const mmFromInches = (inches: number): number => inches * 25.4;

/** Stands for precipitation too slight to measure. The least that gauges report, 0.01 in, is 0.3 mm. */
export const TRACE_MM = 0.1;

/** Magnus formula over water, with the constants of Alduchov and Eskridge. */
export function relativeHumidityPercent(temperatureC: number, dewPointC: number): number {
  const exponent = (degreesC: number): number => (17.625 * degreesC) / (243.04 + degreesC);
  return Math.min(100, 100 * Math.exp(exponent(dewPointC) - exponent(temperatureC)));
}

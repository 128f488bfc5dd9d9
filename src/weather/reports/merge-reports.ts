import type { Forecast, Observation } from '../../aviation/reports/report.js';

type Report = Observation | Forecast;

/** Whether `earlier` is the better copy: it has the text that `later` lacks, repeats or cuts short. */
function hasBetterText(earlier: Report, later: Report): boolean {
  return earlier.rawText !== null && earlier.rawText.includes(later.rawText ?? '');
}

/** A correction replaces its report, whichever came first. Copies of one report fill each other's gaps. */
export function mergeObservations(earlier: Observation, later: Observation): Observation {
  if (earlier.corrected !== later.corrected) return earlier.corrected ? earlier : later;
  const [best, other] = hasBetterText(earlier, later) ? [earlier, later] : [later, earlier];
  const isSecondCorrection = later.corrected && other.rawText !== null && !hasBetterText(best, other);
  if (isSecondCorrection) return later;
  const clouds = best.skyCover === 'CLR' ? best : other;
  return {
    ...best,
    temperatureC: best.temperatureC ?? other.temperatureC,
    dewPointC: best.dewPointC ?? other.dewPointC,
    humidityPercent: best.humidityPercent ?? other.humidityPercent,
    altimeterHpa: best.altimeterHpa ?? other.altimeterHpa,
    precipitationMm: best.precipitationMm ?? other.precipitationMm,
    windKnots: best.windKnots ?? other.windKnots,
    gustKnots: best.gustKnots ?? other.gustKnots,
    windDirectionDegrees: best.windDirectionDegrees ?? other.windDirectionDegrees,
    visibilityMiles: best.visibilityMiles ?? other.visibilityMiles,
    skyCover: best.skyCover ?? other.skyCover,
    cloudBaseFeet: best.cloudBaseFeet ?? clouds.cloudBaseFeet,
    ceilingFeet: best.ceilingFeet ?? clouds.ceilingFeet,
    // Without the text, an empty column may only mean that the source left the weather out.
    weatherCodes:
      best.rawText === null && other.weatherCodes && !best.weatherCodes
        ? other.weatherCodes
        : (best.weatherCodes ?? other.weatherCodes),
    special: best.special || other.special,
  };
}

/** A correction replaces its forecast, whichever came first. Otherwise the fuller copy stays. */
export function mergeForecasts(earlier: Forecast, later: Forecast): Forecast {
  if (earlier.corrected !== later.corrected) return earlier.corrected ? earlier : later;
  return hasBetterText(earlier, later) ? earlier : later;
}

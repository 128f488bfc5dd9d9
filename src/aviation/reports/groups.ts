import { type CloudLayer, skyCoverOf, skyOf } from './measures.js';
import type { Conditions } from './report.js';
import { knotsFromKmh, knotsFromMetresPerSecond, milesFromMetres } from './units.js';

const WIND = /^E?(\d{3}|VRB|\/{3})P?(\d{2,3})(?:GP?(\d{2,3}|\/\/))?(KTS?|MPS|KMH)$/;
const MILES = /^[MP]?(?:(\d{1,3})|(\d)?(\d)\/(\d{1,2}))SM$/;
const METRES = /^[MP]?(\d{4})(?:NDV|[NS]?[EW]?)$/;
const KILOMETRES = /^(\d{1,2})KM$/;
const CLOUD = /^(FEW|SCT|BKN|OVC|VV|CLR|SKC|NSC|NCD)(\d{3}|\/{3})?(?:CB|TCU|\/{3})?$/;
const WEATHER =
  /^[-+]?(?:VC)?(?:MI|PR|BC|DR|BL|SH|TS|FZ|DZ|RA|SN|SG|IC|PL|PE|GR|GS|UP|BR|FG|FU|VA|DU|SA|HZ|PY|PO|SQ|FC|SS|DS)+$/;

/** What `9999` and `CAVOK` promise. */
const TEN_KILOMETRES_IN_MILES = milesFromMetres(10_000);

export function isWeatherCode(group: string): boolean {
  return WEATHER.test(group);
}

export function isConditionGroup(group: string): boolean {
  return group === 'CAVOK' || [WIND, MILES, METRES, CLOUD, WEATHER].some((pattern) => pattern.test(group));
}

/** Reads groups such as `BKN020CB`, as METAR, TAF and NOAA's tables write them. */
export function cloudLayerOf(group: string): CloudLayer | undefined {
  const [, code = '', height] = CLOUD.exec(group) ?? [];
  const cover = skyCoverOf(code);
  return (
    cover && { cover, heightFeet: height === undefined || height === '///' ? null : Number(height) * 100 }
  );
}

/**
 * Reads the groups (space-separated words) that METAR and TAF share, unrounded. What they leave out is null, and groups
 * on runways, wind shear or icing are ignored. "More than 6 miles" reads as 6, and likewise "less than".
 */
export function conditionsOf(groups: readonly string[]): Conditions {
  let wind: RegExpExecArray | null = null;
  let visibilityMiles: number | null = null;
  let isWeatherStated = false;
  const layers: CloudLayer[] = [];
  const weather: string[] = [];
  for (const [index, group] of groups.entries()) {
    wind ??= WIND.exec(group);
    // Only the first distance counts. A second one is the minimum visibility, in a single direction.
    visibilityMiles ??= milesOf(group, groups[index - 1]);
    const layer = cloudLayerOf(group === 'CAVOK' ? 'NSC' : group);
    if (layer) layers.push(layer);
    else if (WEATHER.test(group)) weather.push(group);
    if (group === 'NSW' || group === 'CAVOK') isWeatherStated = true;
  }
  const [, direction, speed, gust, unit] = wind ?? [];
  const { skyCover, cloudBaseFeet, ceilingFeet } = skyOf(layers);
  return {
    windKnots: knotsOf(speed, unit),
    gustKnots: knotsOf(gust, unit),
    windDirectionDegrees: numberOf(direction),
    visibilityMiles,
    skyCover,
    cloudBaseFeet,
    ceilingFeet,
    weatherCodes: isWeatherStated || weather.length > 0 ? weather.join(' ') : null,
  };
}

function numberOf(digits: string | undefined): number | null {
  const value = Number(digits);
  return Number.isNaN(value) ? null : value;
}

function knotsOf(digits: string | undefined, unit: string | undefined): number | null {
  const speed = numberOf(digits);
  if (speed === null) return null;
  if (unit === 'MPS') return knotsFromMetresPerSecond(speed);
  return unit === 'KMH' ? knotsFromKmh(speed) : speed;
}

function milesOf(group: string, previous = ''): number | null {
  if (group === 'CAVOK') return TEN_KILOMETRES_IN_MILES;
  const miles = MILES.exec(group);
  if (miles) {
    // The whole miles of `1 3/4SM` are a group of their own, unless the space was lost.
    const [, whole, joinedWhole, numerator, denominator] = miles;
    if (whole !== undefined) return Number(whole);
    // `12/16SM` is a proper fraction as it stands.
    const joinedNumerator = Number(`${joinedWhole ?? ''}${numerator}`);
    const isJoined = joinedWhole !== undefined && joinedNumerator > Number(denominator);
    if (isJoined) return Number(joinedWhole) + Number(numerator) / Number(denominator);
    return Number(/^[MP]?(\d)$/.exec(previous)?.[1] ?? 0) + joinedNumerator / Number(denominator);
  }
  const metres = METRES.exec(group)?.[1];
  if (metres !== undefined) return milesFromMetres(Number(metres));
  const kilometres = KILOMETRES.exec(group)?.[1];
  return kilometres === undefined ? null : milesFromMetres(Number(kilometres) * 1000);
}

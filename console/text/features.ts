import { humanise } from './format';

const UNITS: Record<string, string> = {
  Minutes: 'min',
  Miles: 'mi',
  Feet: 'ft',
  Knots: 'kt',
  C: '°C',
  Hpa: 'hPa',
  Mm: 'mm',
  Percent: '%',
  Degrees: '°',
};
const NAME = new RegExp(`^(.*?)(${Object.keys(UNITS).join('|')})?(?:_(\\d+)h)?(=.*)?$`, 's');

/** `originWindKnots_1h` is "Origin wind (kt), 1 h earlier". What follows `=` is a value from the data. */
export function featureText(name: string): string {
  const [, stem = name, unit, hoursEarlier = '0', value = ''] = NAME.exec(name) ?? [];
  const when = hoursEarlier === '0' ? '' : `, ${hoursEarlier} h earlier`;
  const words = humanise(stem)
    .replace(/^Nas\b/, 'Air traffic')
    .replace(/ rate$/, ': past delay rate');
  return words + (unit ? ` (${UNITS[unit]})` : '') + when + value.replace('=', ' is ');
}

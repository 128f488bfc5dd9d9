type Figure = number | null | undefined;

export const NONE = '–';

function formatter(options: Intl.NumberFormatOptions) {
  const format = new Intl.NumberFormat('en-US', options);
  return (value: Figure) => (value == null ? NONE : format.format(value));
}

const digits = (places: number) => ({ minimumFractionDigits: places, maximumFractionDigits: places });

export const count = formatter(digits(0));
export const compact = formatter({ notation: 'compact', maximumSignificantDigits: 3 });
export const decimal = formatter({ maximumFractionDigits: 2 });
export const score = formatter(digits(3));
export const signedScore = formatter({ ...digits(3), signDisplay: 'exceptZero' });
export const signedDecimal = formatter({ ...digits(2), signDisplay: 'exceptZero' });
export const percent = formatter({ style: 'percent', maximumFractionDigits: 1 });
export const wholePercent = formatter({ style: 'percent' });

export const counted = (amount: number, noun: string) => `${count(amount)} ${noun}${amount === 1 ? '' : 's'}`;

export function bytes(size: number): string {
  if (size < 1e3) return `${size} B`;
  return size < 1e6 ? `${count(size / 1e3)} kB` : `${decimal(size / 1e6)} MB`;
}

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${count(seconds)} s`;
  return seconds < 7200 ? `${count(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** `originWindKnots_1h` and `not_enough_data` as words. */
export function humanise(code: string): string {
  const words = code
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replaceAll('_', ' ')
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function settingText(value: unknown): string {
  if (value == null) return NONE;
  if (Array.isArray(value)) return value.map(settingText).join(', ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

import type { SettingType } from './setting.js';

export const text: SettingType<string> = { expected: 'text', parse: (written) => written };

export const flag: SettingType<boolean> = {
  expected: 'one of 1, 0, true, false',
  parse: (written) => (/^(1|0|true|false)$/i.test(written) ? /^(1|true)$/i.test(written) : undefined),
};

export const port: SettingType<number> = {
  expected: 'a whole number from 0 to 65535',
  parse: (written) => (Number.isInteger(Number(written)) ? number(0, 65_535).parse(written) : undefined),
};

export function number(min: number, max = Infinity): SettingType<number> {
  return {
    expected: max === Infinity ? `a number of at least ${min}` : `a number from ${min} to ${max}`,
    parse: (written) =>
      [Number(written)].find((value) => Number.isFinite(value) && value >= min && value <= max),
  };
}

export function oneOf<const Choice extends string>(...choices: Choice[]): SettingType<Choice> {
  return {
    expected: `one of ${choices.join(', ')}`,
    parse: (written) => choices.find((choice) => choice === written.toLowerCase()),
  };
}

/** The value has no slash at its end. */
export function address(protocols = ['http', 'https']): SettingType<string> {
  const starts = protocols.map((protocol) => `${protocol}://`);
  return {
    expected: `an address that starts with ${starts.join(' or ')}`,
    parse: (written) =>
      starts.some((start) => written.startsWith(start)) && URL.canParse(written)
        ? written.replace(/\/+$/, '')
        : undefined,
    isSecret: true,
  };
}

/** The same type with its value converted, such as from seconds to milliseconds. */
export function converted<From, To>(type: SettingType<From>, convert: (value: From) => To): SettingType<To> {
  const parse = (written: string) => {
    const value = type.parse(written);
    return value === undefined ? undefined : convert(value);
  };
  return { ...type, parse };
}

/** Written in seconds, and read in milliseconds. */
export const seconds = (min: number, max: number) => converted(number(min, max), (value) => value * 1000);

/** Written in megabytes, and read in bytes. */
export const megabytes = (min: number) => converted(number(min), (value) => value * 2 ** 20);

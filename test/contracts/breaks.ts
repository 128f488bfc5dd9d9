import { isDeepStrictEqual } from 'node:util';

const FLOORS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const CEILINGS = ['maximum', 'maxLength', 'maxItems'];

/** Whether what was valid, and what it meant, still holds when a keyword goes from `was` to `is`. */
function isKept(keyword, was, is) {
  if (keyword === 'default') return was === undefined || isDeepStrictEqual(was, is);
  if (keyword === 'variadic') return is || !was;
  // The other keywords are restrictions, which may go but not come.
  if (is === undefined) return true;
  if (was === undefined) return false;
  if (keyword === 'enum') return was.every((choice) => is.includes(choice));
  if (FLOORS.includes(keyword)) return is <= was;
  if (CEILINGS.includes(keyword)) return is >= was;
  return isDeepStrictEqual(was, is);
}

/** What would break the users of `released`. Both are results of a function in scripts/release/interfaces.js. */
export function breaksBetween(released, current) {
  const changes = Object.entries(released).flatMap(([name, was]) => {
    const is = current[name];
    if (!is) return [`${name} is gone`];
    return Object.keys({ ...was, ...is })
      .filter((keyword) => !isKept(keyword, was[keyword], is[keyword]))
      .map(
        (keyword) =>
          `${name}: ${keyword} was ${JSON.stringify(was[keyword])}, and is ${JSON.stringify(is[keyword])}`,
      );
  });
  const commandOf = (name) => name.replace(/ \S+$/, '');
  const demands = Object.keys(current).filter(
    (name) => current[name].required && !released[name] && released[commandOf(name)],
  );
  return [...changes, ...demands.map((name) => `${name} is new and required`)];
}

import { Lexer, Parser } from 'yaml';
import { InputError } from '../../platform/errors.js';
import { DEEPEST_NESTING, type ShapeLimits } from '../../platform/http/shape.js';

/** `features.minHistoryDays` may name every feature. */
export const EXPERIMENT_LIMITS: ShapeLimits = { keys: 1000, values: 10_000 };

const MOST_TOKENS = 20_000;
/** One quoted token can hold a fault in every other character, and the library makes an Error of each. */
const MOST_CHARACTERS = 50_000;
/** Beside its lists and sections, the parser's stack holds the document and the value being read. */
const DEEPEST_STACK = DEEPEST_NESTING + 2;

/** Refuses oversized YAML before it is parsed, since the parser recurses and is quadratic in a section's keys. */
export function checkYamlSize(text: string): void {
  const parser = new Parser();
  let [tokens, characters] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    if (++tokens > MOST_TOKENS) {
      throw new InputError(
        `The experiment has more than the limit of ${MOST_TOKENS} YAML tokens, which is some 2000 lines`,
        'experiment',
      );
    }
    if (!token.startsWith('#')) characters += token.length;
    if (characters > MOST_CHARACTERS) {
      throw new InputError(
        `The experiment has more than the limit of ${MOST_CHARACTERS} characters outside comments`,
        'experiment',
      );
    }
    Array.from(parser.next(token));
    if (parser.stack.length > DEEPEST_STACK)
      throw new InputError(
        `The experiment is nested too deeply: over ${DEEPEST_NESTING} levels`,
        'experiment',
      );
  }
}

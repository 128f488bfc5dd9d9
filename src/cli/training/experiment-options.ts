import { type Command, InvalidArgumentError } from 'commander';
import { wholeNumber } from '../arguments.js';

export interface ExperimentOptions {
  /** Keys, and their values as YAML. */
  set?: [key: string, text: string][];
  seed?: number;
}

function addSetting(text: string, earlier: ExperimentOptions['set'] = []): ExperimentOptions['set'] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError('It must be like label.thresholdMinutes=30.');
  return [...earlier, [key.trim(), value!]];
}

/** Adds the argument and options that `experimentRequest` reads. */
export function withExperiment(command: Command, fallback = 'default'): Command {
  return command
    .argument('[experiment]', 'a YAML or JSON file, or the name of a stored or shipped experiment', fallback)
    .option(
      '--set <key=value>',
      'change one key for this once, such as label.thresholdMinutes=30',
      addSetting,
    )
    .option('--seed <number>', "in place of the experiment's own", wholeNumber(0));
}

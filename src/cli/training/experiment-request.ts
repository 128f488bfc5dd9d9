import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { INestApplicationContext } from '@nestjs/common';
import { codeOf, InputError, messageOf } from '../../platform/errors.js';
import { decodeText } from '../../platform/text.js';
import { type Experiment, EXPERIMENT_NAME } from '../../training/experiments/experiment.js';
import { experimentFromText, ExperimentService } from '../../training/experiments/experiment.service.js';
import { checkedExperiment, type Overrides, parseDocument } from '../../training/experiments/parse.js';
import type { ExperimentOptions } from './experiment-options.js';

export interface ExperimentFile {
  text: string;
  definition: Experiment;
}

export interface ExperimentRequest {
  experiment: string | Experiment;
  overrides: Overrides;
  file?: ExperimentFile;
}

export function readExperimentFile(file: string): ExperimentFile {
  const name = path.parse(file).name.replace(/[^\w.-]+/g, '-');
  try {
    const text = decodeText(readFileSync(file));
    return { text, definition: experimentFromText(text, name) };
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`${file}: ${error.message}`, error.problems);
    throw new InputError(`Cannot read ${file} (${codeOf(error) ?? messageOf(error)})`);
  }
}

function isFile(argument: string): boolean {
  if (!EXPERIMENT_NAME.test(argument) || /\.(ya?ml|json)$/i.test(argument)) return true;
  return statSync(argument, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** A file is read and checked at once, before a database is started for it. */
export function experimentRequest(
  argument: string,
  { set = [], seed }: ExperimentOptions,
): ExperimentRequest {
  const overrides: Overrides = Object.fromEntries(set.map(([key, text]) => [key, parseDocument(text)]));
  if (seed !== undefined) overrides.seed = seed;
  if (!isFile(argument)) return { experiment: argument, overrides };
  const file = readExperimentFile(argument);
  checkedExperiment(file.definition, overrides);
  return { experiment: file.definition, overrides, file };
}

export function resolveExperiment(
  context: INestApplicationContext,
  request: ExperimentRequest,
): Promise<Experiment> {
  return context.get(ExperimentService).resolve(request.experiment, request.overrides);
}

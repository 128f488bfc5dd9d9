import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Injectable } from '@nestjs/common';
import { stringify } from 'yaml';
import { Database } from '../../platform/database/database.js';
import { storableText } from '../../platform/database/text.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ConflictError, InputError, NotFoundError } from '../../platform/errors.js';
import { checkShape } from '../../platform/http/shape.js';
import { packagePath } from '../../platform/package.js';
import type { NamedExperiment } from './experiment.dto.js';
import { type Experiment, EXPERIMENT_NAME } from './experiment.js';
import { ExperimentRepository } from './experiment.repository.js';
import { EXPERIMENT_LIMITS } from './limits.js';
import { checkedExperiment, type Overrides, parseDocument, parseStoredDocument } from './parse.js';
import { isSection, suggestion } from './unknown-keys.js';

const SHIPPED_FOLDER = packagePath('assets/experiments');

/** `fallbackName` serves when the text names none. */
export function experimentFromText(text: string, fallbackName?: string): Experiment {
  return experimentFrom(parseDocument(text), fallbackName);
}

function experimentFrom(document: unknown, fallbackName?: string): Experiment {
  return checkedExperiment(document, isSection(document) ? { name: document.name ?? fallbackName } : {});
}

function describe(name: string, text: string, updatedAt: Date | null): NamedExperiment {
  const definition = experimentFrom(parseStoredDocument(text), name);
  const source = updatedAt ? 'stored' : 'shipped';
  return { name, description: definition.description, source, updatedAt, text, definition };
}

/** Experiments by name: those that users stored, and those that ship with the package. */
@Injectable()
export class ExperimentService {
  private readonly shipped = new Map(
    readdirSync(SHIPPED_FOLDER).map((file) => [
      path.parse(file).name,
      readFileSync(path.join(SHIPPED_FOLDER, file), 'utf8'),
    ]),
  );

  constructor(
    private readonly database: Database,
    private readonly experiments: ExperimentRepository,
  ) {}

  /** By name. */
  async list({ limit = Infinity, offset = 0 } = {}): Promise<[NamedExperiment[], number]> {
    const names = await this.names();
    const page: NamedExperiment[] = [];
    for (const name of names.slice(offset, offset + limit)) page.push(await this.get(name));
    return [page, names.length];
  }

  async find(name: string, transaction?: Transaction): Promise<NamedExperiment | undefined> {
    const stored = EXPERIMENT_NAME.test(name) ? await this.experiments.in(transaction).find(name) : null;
    const text = stored?.text ?? this.shipped.get(name);
    return text === undefined ? undefined : describe(name, text, stored?.updatedAt ?? null);
  }

  async get(name: string, transaction?: Transaction): Promise<NamedExperiment> {
    const found = await this.find(name, transaction);
    if (found) return found;
    const advice = suggestion(name, await this.names(transaction));
    throw new NotFoundError(`There is no experiment "${name}"${advice}`, 'experiment');
  }

  /** Takes a name or a whole experiment, and `default` without either. */
  async resolve(given: unknown, overrides?: Overrides, transaction?: Transaction): Promise<Experiment> {
    given ??= 'default';
    if (isSection(given)) return checkedExperiment(given, overrides);
    if (typeof given !== 'string')
      throw new InputError('experiment must be a name or a whole experiment', 'experiment');
    return checkedExperiment((await this.get(given, transaction)).definition, overrides);
  }

  /** Takes text, or keys that are already parsed. It replaces an experiment of the same name. */
  async save(content: unknown, name?: string): Promise<NamedExperiment> {
    checkShape(content, EXPERIMENT_LIMITS, 'experiment');
    const text = storableText(typeof content === 'string' ? content : stringify(content ?? null));
    const experiment = experimentFromText(text, name);
    if (name !== undefined && experiment.name !== name)
      throw new InputError(`name is "${experiment.name}", but it is to be stored as "${name}"`, 'name');
    await this.experiments.save(experiment.name, text);
    return this.get(experiment.name);
  }

  /** Its runs and models stay. A shipped experiment of the same name applies again. */
  remove(name: string): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const experiments = this.experiments.in(transaction);
      await experiments.lock(name);
      if ((await this.get(name, transaction)).source === 'shipped')
        throw new ConflictError(`"${name}" ships with Flightcast and cannot be deleted`, 'name');
      const tasks = this.shipped.has(name) ? [] : await experiments.scheduledTasks(name);
      if (tasks.length > 0) {
        const schedules = tasks.map((task) => `a ${task} schedule`).join(' and ');
        const commands = tasks.map((task) => `flightcast schedules delete ${name} ${task}`).join('; ');
        throw new ConflictError(`"${name}" still has ${schedules}. First run: ${commands}`, 'name');
      }
      await experiments.remove(name);
    });
  }

  private async names(transaction?: Transaction): Promise<string[]> {
    const stored = await this.experiments.in(transaction).names();
    return [...new Set([...this.shipped.keys(), ...stored])].sort();
  }
}

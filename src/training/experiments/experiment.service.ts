import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, type Repository } from 'typeorm';
import { stringify } from 'yaml';
import { storableText } from '../../platform/database/text.js';
import { ConflictError, InputError, NotFoundError } from '../../platform/errors.js';
import { packagePath } from '../../platform/package.js';
import type { NamedExperiment } from './experiment.dto.js';
import { type Experiment, EXPERIMENT_NAME } from './experiment.js';
import { checkedExperiment, type Overrides, parseDocument } from './parse.js';
import { StoredExperiment } from './stored-experiment.entity.js';
import { isSection, suggestion } from './unknown-keys.js';

const SHIPPED_FOLDER = packagePath('assets/experiments');

/** `fallbackName` serves when the text names none. */
export function experimentFromText(text: string, fallbackName?: string): Experiment {
  const document = parseDocument(text);
  return checkedExperiment(document, isSection(document) ? { name: document.name ?? fallbackName } : {});
}

function describe(name: string, text: string, updatedAt: Date | null): NamedExperiment {
  const definition = experimentFromText(text, name);
  const source = updatedAt ? 'stored' : 'shipped';
  return { name, description: definition.description, source, updatedAt, text, definition };
}

/** Experiments by name: those that users stored, and those that ship with the package. */
@Injectable()
export class ExperimentService {
  private readonly stored: Repository<StoredExperiment>;
  private readonly shipped = new Map(
    readdirSync(SHIPPED_FOLDER).map((file) => [
      path.parse(file).name,
      readFileSync(path.join(SHIPPED_FOLDER, file), 'utf8'),
    ]),
  );

  constructor(source: DataSource) {
    this.stored = source.getRepository(StoredExperiment);
  }

  /** By name. */
  async list({ limit = Infinity, offset = 0 } = {}): Promise<[NamedExperiment[], number]> {
    const names = await this.names();
    const page: NamedExperiment[] = [];
    for (const name of names.slice(offset, offset + limit)) page.push(await this.get(name));
    return [page, names.length];
  }

  async get(name: string, manager = this.stored.manager): Promise<NamedExperiment> {
    const stored = EXPERIMENT_NAME.test(name) ? await manager.findOneBy(StoredExperiment, { name }) : null;
    const text = stored?.text ?? this.shipped.get(name);
    if (text !== undefined) return describe(name, text, stored?.updatedAt ?? null);
    const advice = suggestion(name, await this.names(manager));
    throw new NotFoundError(`There is no experiment "${name}"${advice}`, 'experiment');
  }

  /** Takes a name or a whole experiment, and `default` without either. */
  async resolve(given: unknown, overrides?: Overrides, manager?: EntityManager): Promise<Experiment> {
    given ??= 'default';
    if (isSection(given)) return checkedExperiment(given, overrides);
    if (typeof given !== 'string')
      throw new InputError('experiment must be a name or a whole experiment', 'experiment');
    return checkedExperiment((await this.get(given, manager)).definition, overrides);
  }

  /** Takes text, or keys that are already parsed. It replaces an experiment of the same name. */
  async save(content: unknown, name?: string): Promise<NamedExperiment> {
    const text = storableText(typeof content === 'string' ? content : stringify(content ?? null));
    const experiment = experimentFromText(text, name);
    if (name !== undefined && experiment.name !== name)
      throw new InputError(`name is "${experiment.name}", but it is to be stored as "${name}"`, 'name');
    await this.stored.upsert({ name: experiment.name, text, updatedAt: () => 'now()' }, ['name']);
    return this.get(experiment.name);
  }

  /** Its runs and models stay. A shipped experiment of the same name applies again. */
  async remove(name: string): Promise<void> {
    const { source } = await this.get(name);
    if (source === 'shipped')
      throw new ConflictError(`"${name}" ships with Flightcast and cannot be deleted`, 'name');
    await this.stored.delete({ name });
  }

  private async names(manager = this.stored.manager): Promise<string[]> {
    const stored = await manager.find(StoredExperiment, { select: { name: true } });
    return [...new Set([...this.shipped.keys(), ...stored.map(({ name }) => name)])].sort();
  }
}

import { readFile, writeFile } from 'node:fs/promises';
import type { INestApplicationContext } from '@nestjs/common';
import type { Command } from 'commander';
import type { ModelRegistryService } from '../../models/model-registry.service.js';
import type { ModelEvent } from '../../models/versions/model-event.entity.js';
import type { ModelOverview } from '../../models/versions/model-overview.dto.js';
import type { ModelVersion } from '../../models/versions/model-version.entity.js';
import type { LiveQuality } from '../../monitoring/quality/live-quality.dto.js';
import { asDiskFull } from '../../platform/disk.js';
import { InputError, messageOf } from '../../platform/errors.js';
import { wholeNumber } from '../arguments.js';
import { minuteOf, QUALITY_HEAD, qualityCells } from '../model-text.js';
import { formatTable, printResult } from '../output.js';

const EVERYTHING = { limit: 10_000, offset: 0 };

type ModelWithVersions = ModelOverview & { versions: ModelVersion[] };

async function withRegistry(
  work: (registry: ModelRegistryService, context: INestApplicationContext) => Promise<void>,
) {
  const { withContext } = await import('../../platform/context.js');
  const { MonitoringModule } = await import('../../monitoring/monitoring.module.js');
  const { ModelRegistryService } = await import('../../models/model-registry.service.js');
  await withContext([MonitoringModule], (context) => work(context.get(ModelRegistryService), context));
}

const refuseFile =
  (file: string) =>
  (error: unknown): never => {
    throw asDiskFull(error, file) ?? new InputError(messageOf(error), 'file');
  };

export function register(program: Command): void {
  const models = program.command('models').description('list, inspect, export and import models');

  models
    .command('list [name]', { isDefault: true })
    .description('list models with their versions (the default)')
    .action((name: string | undefined, _: object, command: Command) =>
      withRegistry(async (registry) => {
        const overviews =
          name === undefined ? (await registry.list(EVERYTHING))[0] : [await registry.get(name)];
        const listed: ModelWithVersions[] = [];
        for (const model of overviews) {
          listed.push({ ...model, versions: (await registry.versions(model.name, EVERYTHING))[0] });
        }
        printResult(command, { models: listed }, describeModels);
      }),
    );

  models
    .command('history <name>')
    .description('show what served when, and why')
    .action((name: string, _: object, command: Command) =>
      withRegistry(async (registry) => {
        printResult(command, { events: (await registry.history(name, EVERYTHING))[0] }, describeHistory);
      }),
    );

  models
    .command('quality <name>')
    .description("compare a model's logged predictions, and its shadow's, with their outcomes")
    .option('--days <count>', 'how far back', wholeNumber(1, 366), 7)
    .action((name: string, options: { days: number }, command: Command) =>
      withRegistry(async (_, context) => {
        const { LiveQualityService } = await import('../../monitoring/quality/live-quality.service.js');
        printResult(command, await context.get(LiveQualityService).of(name, options), describeQuality);
      }),
    );

  models
    .command('export')
    .description('write a version as one file')
    .argument('<model>', 'a name, for its serving version, or name@version')
    .argument('<file>')
    .action((reference: string, file: string, _: object, command: Command) =>
      withRegistry(async (registry) => {
        const { parseModelReference } = await import('../../models/model-name.js');
        const wanted = parseModelReference(reference);
        const { name, version } = await registry.version(wanted.name, wanted.version);
        await writeFile(file, await registry.export({ name, version })).catch(refuseFile(file));
        printResult(
          command,
          { name, version, file },
          () => `Wrote version ${version} of "${name}" to ${file}`,
        );
      }),
    );

  models
    .command('import <name> <file>')
    .description('add an exported version; it serves at once only if the name is new')
    .action(async (name: string, file: string, _: object, command: Command) => {
      const { AuditService } = await import('../../platform/audit/audit.service.js');
      const { commandActor } = await import('../../platform/auth/actor.js');
      const bytes = await readFile(file).catch(refuseFile(file));
      await withRegistry(async (registry, context) => {
        const added = await registry.import(name, bytes, commandActor());
        await context.get(AuditService).recordCommand('models import', { name, version: added.version });
        const next =
          added.state === 'serving'
            ? 'It serves.'
            : `To serve it: flightcast promote ${name} ${added.version}`;
        printResult(command, added, () => `Added version ${added.version} of "${name}". ${next}`);
      });
    });
}

function describeModels({ models }: { models: ModelWithVersions[] }): string {
  if (models.length === 0) return 'There is no model yet. Train one with `flightcast train`.';
  const rows = models.flatMap(({ versions, pinned, shadowVersion }) =>
    versions.map(({ name, version, state, createdAt, summary: { modelType, target, holdout } }) => [
      name,
      version,
      state +
        (pinned && state === 'serving' ? ', pinned' : '') +
        (version === shadowVersion ? ', shadow' : ''),
      modelType,
      `${target.rule} ${target.thresholdMinutes} min`,
      ...qualityCells(holdout),
      minuteOf(createdAt),
    ]),
  );
  return formatTable(['Model', 'Version', 'State', 'Learner', 'Target', ...QUALITY_HEAD, 'Added'], rows);
}

function describeHistory({ events }: { events: ModelEvent[] }): string {
  const line = ({ at, version, action, actor, reason }: ModelEvent) =>
    `${minuteOf(at)}  version ${version}: ${action.replace('_', ' ')} (${actor}). ${reason}`;
  return events.map(line).join('\n');
}

function describeQuality({ model, rows, realised, shadow }: LiveQuality): string {
  const opening = `Version ${model.version} of "${model.name}" was asked about ${rows} flights.`;
  if (!realised) return `${opening} No outcome is known yet.`;
  const lines = [[`${model.version}`, realised.rows, ...qualityCells(realised)]];
  if (shadow?.shadow) {
    lines.push([`${model.version}, beside its shadow`, shadow.shadow.rows, ...qualityCells(shadow.serving)]);
    lines.push([`${shadow.version}, the shadow`, shadow.shadow.rows, ...qualityCells(shadow.shadow)]);
  }
  return `${opening}\n${formatTable(['Version', 'Outcomes', ...QUALITY_HEAD], lines)}`;
}

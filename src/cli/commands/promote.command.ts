import type { Command } from 'commander';
import type { ModelControlsService, Attribution } from '../../models/promotion/model-controls.service.js';
import type { ModelOverview } from '../../models/versions/model-overview.dto.js';
import { InputError } from '../../platform/errors.js';
import { wholeNumber } from '../arguments.js';
import { describeModel } from '../model-text.js';
import { printResult } from '../output.js';

async function control(
  command: Command,
  change: (controls: ModelControlsService, attribution: Attribution) => Promise<ModelOverview>,
): Promise<void> {
  const { withContext } = await import('../../platform/context.js');
  const { AuditService } = await import('../../platform/audit/audit.service.js');
  const { commandActor } = await import('../../platform/auth/actor.js');
  const { ModelsModule } = await import('../../models/models.module.js');
  const { ModelControlsService } = await import('../../models/promotion/model-controls.service.js');
  const options = command.opts<{ reason?: string }>();
  await withContext([ModelsModule], async (context) => {
    const model = await change(context.get(ModelControlsService), {
      actor: commandActor(),
      reason: options.reason,
    });
    const { name, servingVersion, shadowVersion } = model;
    await context
      .get(AuditService)
      .recordCommand(command.name(), { name, servingVersion, shadowVersion, ...options });
    printResult(command, model, describeModel);
  });
}

export function register(program: Command): void {
  const add = (name: string, description: string) =>
    program
      .command(name)
      .description(description)
      .argument('<name>', 'the model')
      .option('--reason <text>', "why, for the model's history");

  add('promote', 'serve a version of a model, without a comparison')
    .argument('<version>', 'its number', wholeNumber(1))
    .option('--replaces <version>', 'refuse unless this version serves now', wholeNumber(1))
    .action((name: string, version: number, { replaces }: { replaces?: number }, command: Command) =>
      control(command, (controls, attribution) =>
        controls.promote(name, version, attribution, { serving: replaces }),
      ),
    );

  add('rollback', 'serve the version that the serving one replaced')
    .argument('[version]', 'refuse unless the rollback leads to this version', wholeNumber(1))
    .action((name: string, earlier: number | undefined, _: object, command: Command) =>
      control(command, (controls, attribution) => controls.rollBack(name, attribution, { earlier })),
    );

  add('pin', 'keep the serving version: stop automatic promotion')
    .argument('[version]', 'refuse unless this version serves now', wholeNumber(1))
    .action((name: string, serving: number | undefined, _: object, command: Command) =>
      control(command, (controls, attribution) => controls.setPinned(name, true, attribution, { serving })),
    );

  add('unpin', 'allow automatic promotion again').action((name: string, _: object, command: Command) =>
    control(command, (controls, attribution) => controls.setPinned(name, false, attribution)),
  );

  add('shadow', 'score each request with another version too, for the log only')
    .argument('[version]', 'its number', wholeNumber(1))
    .option('--stop', 'stop shadow scoring')
    .action((name: string, version: number | undefined, { stop = false }, command: Command) => {
      if (stop === (version !== undefined)) throw new InputError('Give either a version or --stop');
      return control(command, (controls, attribution) =>
        controls.setShadow(name, version ?? null, attribution),
      );
    });
}

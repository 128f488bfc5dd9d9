import type { Command } from 'commander';
import type { ExperimentService } from '../../training/experiments/experiment.service.js';
import { formatTable, printResult } from '../output.js';
import { withTraining } from '../training/with-training.js';

type Recorder = (action: string, name: string) => Promise<void>;

async function withExperiments(work: (experiments: ExperimentService, record: Recorder) => Promise<void>) {
  const { AuditService } = await import('../../platform/audit/audit.service.js');
  const { ExperimentService } = await import('../../training/experiments/experiment.service.js');
  await withTraining((context) =>
    work(context.get(ExperimentService), (action, name) =>
      context.get(AuditService).recordCommand(`experiments ${action}`, { name }),
    ),
  );
}

export function register(program: Command): void {
  const group = program.command('experiments').description('list, show, check, store and delete experiments');
  group
    .command('list', { isDefault: true })
    .description('list stored and shipped experiments')
    .action((_: object, command: Command) =>
      withExperiments(async (service) => {
        const [experiments] = await service.list();
        const rows = experiments.map(({ name, source, description }) => [name, source, description]);
        printResult(command, { experiments }, () => formatTable(['Name', 'Source', 'Description'], rows));
      }),
    );
  group
    .command('show <name>')
    .description('print an experiment as it was written')
    .action((name: string, _: object, command: Command) =>
      withExperiments(async (service) =>
        printResult(command, await service.get(name), ({ text }) => text.replace(/\r\n?/g, '\n').trimEnd()),
      ),
    );
  group
    .command('check <file>')
    .description('check a file, and print it with every default filled in')
    .action(async (file: string, _: object, command: Command) => {
      const { stringify } = await import('yaml');
      const { readExperimentFile } = await import('../training/experiment-request.js');
      printResult(command, readExperimentFile(file).definition, (definition) =>
        stringify(definition).trimEnd(),
      );
    });
  group
    .command('add <file>')
    .description('store an experiment, in place of any with its name')
    .action(async (file: string, _: object, command: Command) => {
      const { readExperimentFile } = await import('../training/experiment-request.js');
      const { text, definition } = readExperimentFile(file);
      await withExperiments(async (service, record) => {
        const stored = await service.save(text, definition.name);
        await record('add', stored.name);
        printResult(command, stored, () => `Stored ${stored.name}.`);
      });
    });
  group
    .command('delete <name>')
    .description('delete a stored experiment that has no schedule; its runs and models stay')
    .action((name: string, _: object, command: Command) =>
      withExperiments(async (service, record) => {
        await service.remove(name);
        await record('delete', name);
        printResult(command, { name }, () => `Deleted ${name}.`);
      }),
    );
  group
    .command('schema')
    .description('print the JSON Schema of experiments')
    .action(async () => {
      const { EXPERIMENT_SCHEMA } = await import('../../training/experiments/experiment.js');
      console.log(JSON.stringify(EXPERIMENT_SCHEMA, null, 2));
    });
}

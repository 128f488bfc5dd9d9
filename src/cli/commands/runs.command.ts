import type { INestApplicationContext } from '@nestjs/common';
import type { Command } from 'commander';
import type { RunService } from '../../training/runs/run.service.js';
import { wholeNumber } from '../arguments.js';
import { printResult } from '../output.js';
import { withTraining } from '../training/with-training.js';

type RunText = typeof import('../training/run-text.js');

const runId = wholeNumber(1);

async function withRuns(
  work: (runs: RunService, text: RunText, context: INestApplicationContext) => Promise<void>,
) {
  const { RunRecoveryService } = await import('../../training/execution/run-recovery.service.js');
  const { RunService } = await import('../../training/runs/run.service.js');
  const text = await import('../training/run-text.js');
  await withTraining(async (context) => {
    // Without a worker, nothing else would notice that a run's process has died.
    await context.get(RunRecoveryService).sweep();
    await work(context.get(RunService), text, context);
  });
}

export function register(program: Command): void {
  const group = program.command('runs').description('list, show, cancel and compare training runs');
  group
    .command('list', { isDefault: true })
    .description('list runs, newest first')
    .option('--experiment <name>', 'only those of this experiment')
    .option('--limit <count>', 'at most this many', wholeNumber(1), 20)
    .action((options: { experiment?: string; limit: number }, command: Command) =>
      withRuns(async (runs, { describeRuns }) => {
        const [items, total] = await runs.list({ ...options, offset: 0 });
        printResult(command, { runs: items, total }, () => describeRuns(items));
      }),
    );
  group
    .command('show')
    .description("show a run's progress or results")
    .argument('<run>', 'its id', runId)
    .action((id: number, _: object, command: Command) =>
      withRuns(async (runs, { describeRun }) =>
        printResult(command, await runs.get(id), (run) => describeRun(run, { inFull: true })),
      ),
    );
  group
    .command('cancel')
    .description('cancel a queued or running run')
    .argument('<run>', 'its id', runId)
    .action((id: number, _: object, command: Command) =>
      withRuns(async (runs, __, context) => {
        const { AuditService } = await import('../../platform/audit/audit.service.js');
        const run = await runs.cancel(id);
        await context.get(AuditService).recordCommand('runs cancel', { run: id });
        printResult(command, run, () => `Run ${id} is cancelled.`);
      }),
    );
  group
    .command('compare')
    .description('show runs side by side: the settings that differ, and their hold-out scores')
    .argument('<runs...>', 'their ids', (text: string, ids: number[] = []) => [...ids, runId(text)])
    .action((ids: number[], _: object, command: Command) =>
      withRuns(async (runs, { describeComparison }) =>
        printResult(command, await runs.compare(ids), describeComparison),
      ),
    );
}

import type { INestApplicationContext } from '@nestjs/common';
import { Argument, type Command } from 'commander';
import type { Schedule, Task } from '../../scheduling/schedules/schedule.entity.js';
import type { SchedulesService } from '../../scheduling/schedules/schedules.service.js';
import { wholeNumber } from '../arguments.js';
import { minuteOf } from '../model-text.js';
import { formatTable, printResult } from '../output.js';

async function withSchedules(
  work: (schedules: SchedulesService, context: INestApplicationContext) => Promise<void>,
) {
  const { withContext } = await import('../../platform/context.js');
  const { SchedulingModule } = await import('../../scheduling/scheduling.module.js');
  const { SchedulesService } = await import('../../scheduling/schedules/schedules.service.js');
  await withContext([SchedulingModule], (context) => work(context.get(SchedulesService), context));
}

export function register(program: Command): void {
  const group = program
    .command('schedules')
    .description('list and change when retraining and drift checks run');
  const scheduleCommand = (name: string, description: string) =>
    group
      .command(name)
      .description(description)
      .argument('<experiment>')
      .addArgument(new Argument('<task>').choices(['retrain', 'drift']));

  group
    .command('list', { isDefault: true })
    .description('list schedules (the default)')
    .action((_: object, command: Command) =>
      withSchedules(async (service) => {
        const [schedules] = await service.list();
        printResult(command, { schedules }, () => describe(schedules));
      }),
    );

  scheduleCommand('set', 'create a schedule, or change what is given')
    .option('--cron <expression>', 'such as "0 8 * * 1"')
    .option('--time-zone <zone>', 'such as America/New_York')
    .option('--enabled', 'run it')
    .option('--no-enabled', 'pause it')
    .option('--only-with-new-data', 'start no run unless flights have changed')
    .option('--no-only-with-new-data', 'start a run regardless')
    .option('--download', 'first download newly published months')
    .option('--no-download', 'download nothing')
    .option('--window-days <count>', 'drift: how far back a check looks', wholeNumber(0))
    .option('--retrain-on-drift', 'drift: start a run when training can mend it')
    .option('--no-retrain-on-drift', 'drift: only raise an alert')
    .option('--cool-down-hours <count>', 'drift: start none this soon after another run', wholeNumber(0))
    .action(async (experiment: string, task: Task, options: object, command: Command) => {
      const { AuditService } = await import('../../platform/audit/audit.service.js');
      const { validated } = await import('../../platform/http/validation.js');
      const { ScheduleChanges } = await import('../../scheduling/schedules/schedule-changes.dto.js');
      const changes = validated(ScheduleChanges, options);
      await withSchedules(async (schedules, context) => {
        const schedule = await schedules.change({ experiment, task }, changes);
        await context.get(AuditService).recordCommand('schedules set', { experiment, task, ...changes });
        printResult(command, schedule, () => describe([schedule]));
      });
    });

  scheduleCommand('delete', 'delete a schedule').action(
    (experiment: string, task: Task, _: object, command: Command) =>
      withSchedules(async (schedules, context) => {
        const { AuditService } = await import('../../platform/audit/audit.service.js');
        await schedules.remove({ experiment, task });
        await context.get(AuditService).recordCommand('schedules delete', { experiment, task });
        printResult(command, { experiment, task }, () => `Deleted the ${task} schedule of "${experiment}".`);
      }),
  );
}

function describe(schedules: Schedule[]): string {
  const rows = schedules.map((schedule) => [
    schedule.experiment,
    schedule.task,
    `${schedule.cron} ${schedule.timeZone}` +
      (schedule.task === 'retrain' && schedule.onlyWithNewData ? '\nif flights have changed' : ''),
    minuteOf(schedule.nextRunAt) ?? 'paused',
    minuteOf(schedule.lastRunAt),
    schedule.lastOutcome,
  ]);
  return formatTable(['Experiment', 'Task', 'When', 'Next', 'Last', 'Outcome'], rows);
}

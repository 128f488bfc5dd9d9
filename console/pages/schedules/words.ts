import { toString as describeCron } from 'cronstrue';
import type { Schedule } from '../../api/generated/schema';

export const TASKS: Record<Schedule['task'], string> = { retrain: 'Retrain', drift: 'Drift check' };

export const nameOf = ({ task, experiment }: Pick<Schedule, 'task' | 'experiment'>) =>
  `${TASKS[task].toLowerCase()} of ${experiment}`;

/** Undefined for an expression that cannot be put into words. The service judges whether it is valid. */
export function cronInWords(cron: string): string | undefined {
  try {
    return describeCron(cron, { use24HourTimeFormat: true, verbose: true });
  } catch {
    return undefined;
  }
}

export function conditionsOf(schedule: Schedule): string[] {
  const { task, download, onlyWithNewData, windowDays, retrainOnDrift, coolDownHours } = schedule;
  return [
    download && 'Downloads new months first',
    task === 'drift' && `Looks back ${windowDays} days`,
    task === 'drift' && retrainOnDrift && `Retrains on drift, unless a run was within ${coolDownHours} h`,
    (task === 'retrain' || retrainOnDrift) && onlyWithNewData && 'Trains only when there are new flights',
  ].filter((condition) => condition !== false);
}

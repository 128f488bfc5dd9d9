import { Injectable } from '@nestjs/common';
import { Repository } from '../../platform/database/repository.js';
import { storableText } from '../../platform/database/text.js';
import { Schedule, type ScheduleKey } from './schedule.entity.js';

export const SCHEDULES_TOPIC = 'schedules';

@Injectable()
export class ScheduleRepository extends Repository {
  /** Taken by whoever changes a schedule or takes a tick. Answers with the database's time, which all share. */
  async lock(): Promise<Date> {
    await this.takeLock('schedules');
    const [{ now }] = await this.manager.query<[{ now: Date }]>('SELECT clock_timestamp() AS now');
    return now;
  }

  all(): Promise<Schedule[]> {
    return this.manager.find(Schedule, { order: { experiment: 'ASC', task: 'DESC' } });
  }

  find({ experiment, task }: ScheduleKey): Promise<Schedule | null> {
    return this.manager.findOneBy(Schedule, { experiment, task });
  }

  /** The table holds the defaults of the other fields. */
  async addIfAbsent({ experiment, task }: ScheduleKey, cron: string): Promise<void> {
    const sql = 'INSERT INTO schedules (experiment, task, cron) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING';
    await this.manager.query(sql, [experiment, task, cron]);
  }

  async update({ experiment, task }: ScheduleKey, changes: Partial<Schedule>): Promise<void> {
    await this.manager.update(Schedule, { experiment, task }, changes);
  }

  /** Has no effect once a later tick has been taken. */
  async setOutcome({ experiment, task }: ScheduleKey, lastRunAt: Date, outcome: string): Promise<void> {
    await this.manager.update(
      Schedule,
      { experiment, task, lastRunAt },
      { lastOutcome: storableText(outcome) },
    );
  }

  async remove({ experiment, task }: ScheduleKey): Promise<void> {
    await this.manager.delete(Schedule, { experiment, task });
  }

  announceChange(): Promise<void> {
    return this.notify(SCHEDULES_TOPIC);
  }
}

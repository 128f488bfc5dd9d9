import { Injectable } from '@nestjs/common';
import { Repository } from '../../platform/database/repository.js';
import { StoredExperiment } from './stored-experiment.entity.js';

@Injectable()
export class ExperimentRepository extends Repository {
  /** Taken by whoever deletes the experiment or gives it a schedule, so that no schedule is left without one. */
  lock(name: string): Promise<void> {
    return this.takeLock(`experiment ${name}`);
  }

  find(name: string): Promise<StoredExperiment | null> {
    return this.manager.findOneBy(StoredExperiment, { name });
  }

  async names(): Promise<string[]> {
    return (await this.manager.find(StoredExperiment, { select: { name: true } })).map(({ name }) => name);
  }

  async save(name: string, text: string): Promise<void> {
    await this.manager.upsert(StoredExperiment, { name, text, updatedAt: () => 'now()' }, ['name']);
  }

  async remove(name: string): Promise<void> {
    await this.manager.delete(StoredExperiment, { name });
  }

  /** The tasks of its schedules, whether or not they are turned on. */
  async scheduledTasks(name: string): Promise<string[]> {
    const sql = 'SELECT task FROM schedules WHERE experiment = $1 ORDER BY task DESC';
    return (await this.manager.query<{ task: string }[]>(sql, [name])).map(({ task }) => task);
  }
}

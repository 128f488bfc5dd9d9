import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { Injectable } from '@nestjs/common';
import { ModelRegistryService } from '../../models/model-registry.service.js';
import { asDiskFull, nameFullDisk } from '../../platform/disk.js';
import { codeOf, ConflictError, InputError } from '../../platform/errors.js';
import type { Run } from '../runs/run.entity.js';
import { RunService } from '../runs/run.service.js';

/** A run's artifacts, and the bundle of its model, which the registry keeps. */
@Injectable()
export class RunFilesService {
  constructor(
    private readonly runs: RunService,
    private readonly registry: ModelRegistryService,
  ) {}

  async *of({ id, experiment, modelVersion }: Run): AsyncGenerator<{ name: string; content: Buffer }> {
    if (modelVersion === null) return;
    for (const { name } of await this.runs.listArtifacts(id)) {
      yield { name, content: await this.runs.readArtifact(id, name) };
    }
    yield {
      name: 'model.zip',
      content: await this.registry.export({ name: experiment, version: modelVersion }),
    };
  }

  /** Resolves with the names of the files. */
  async writeTo(folder: string, runId: number): Promise<string[]> {
    const run = await this.runs.get(runId);
    if (run.status !== 'succeeded')
      throw new ConflictError(`Run ${runId} has no report: its status is ${run.status}`, 'run');
    await mkdir(folder, { recursive: true }).catch((error: unknown) => {
      throw (
        asDiskFull(error, folder) ??
        new InputError(`Cannot make the folder ${folder} (${codeOf(error)})`, 'out')
      );
    });
    const names: string[] = [];
    for await (const { name, content } of this.of(run)) {
      await writeFile(path.join(folder, name), content).catch(nameFullDisk(folder));
      names.push(name);
    }
    return names;
  }
}

import { Injectable } from '@nestjs/common';
import { Repository } from '../../platform/database/repository.js';

export interface Artifact {
  name: string;
  content: Uint8Array | string;
}

@Injectable()
export class ArtifactRepository extends Repository {
  async add(runId: number, artifacts: readonly Artifact[]): Promise<void> {
    for (const { name, content } of artifacts) {
      await this.manager.query('INSERT INTO run_artifacts (run_id, name, content) VALUES ($1, $2, $3)', [
        runId,
        name,
        Buffer.from(content),
      ]);
    }
  }

  list(runId: number): Promise<{ name: string; bytes: number }[]> {
    return this.manager.query(
      'SELECT name, length(content) AS bytes FROM run_artifacts WHERE run_id = $1 ORDER BY name COLLATE "C"',
      [runId],
    );
  }

  async read(runId: number, name: string): Promise<Buffer | undefined> {
    const rows = await this.manager.query<{ content: Buffer }[]>(
      'SELECT content FROM run_artifacts WHERE run_id = $1 AND name = $2',
      [runId, name],
    );
    return rows[0]?.content;
  }
}

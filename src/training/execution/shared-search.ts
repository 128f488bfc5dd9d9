import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Queue } from '../../platform/queue/queue.js';
import { type FitOutcome, fitProgress, type Search, type SearchOutcome } from '../pipeline/search.js';
import { SEARCH_JOB } from '../runs/jobs.js';
import type { StepProgress } from '../runs/journal.js';
import { TrainingSettings } from '../training.settings.js';
import { type OpenSearch, SearchRepository } from './search.repository.js';

const MAX_INVITATIONS = 32;
const POLL_MS = 200;

/** Spreads the fits of a search over the workers. A fit's outcome does not depend on who makes it. */
@Injectable()
export class SharedSearch {
  private readonly searches: SearchRepository;

  constructor(
    private readonly source: DataSource,
    private readonly queue: Queue,
    private readonly settings: TrainingSettings,
  ) {
    this.searches = new SearchRepository(source.manager);
  }

  /** Invites other workers, and makes every fit that they do not. */
  async lead(open: OpenSearch, search: Search, progress: StepProgress): Promise<SearchOutcome> {
    const { lease } = open;
    await this.source.transaction(async (transaction) => {
      await new SearchRepository(transaction).open(open, search.fitCount);
      for (let sent = 0; sent < Math.min(search.fitCount, MAX_INVITATIONS); sent++) {
        await this.queue.send(SEARCH_JOB, { lease }, { transaction });
      }
    });
    let tally = await this.searches.tally(lease);
    for (; tally.finished < tally.fits; tally = await this.searches.tally(lease)) {
      const { finished } = tally;
      if (await this.fitNext(lease, lease, search, fitProgress(search, finished, progress))) continue;
      progress(finished / tally.fits, `waiting for ${tally.fits - finished} fits on other workers`);
      await sleep(POLL_MS);
    }
    const fits: FitOutcome[] = [];
    for (let fit = 0; fit < search.fitCount; fit++) {
      fits.push(deserialize(await this.searches.outcome(lease, fit)) as FitOutcome);
    }
    await this.searches.close(lease);
    return { fits, workers: tally.workers };
  }

  async help(lease: string, worker: string, search: Search): Promise<void> {
    while (await this.fitNext(lease, worker, search, () => undefined));
  }

  private async fitNext(
    lease: string,
    worker: string,
    search: Search,
    progress: StepProgress,
  ): Promise<boolean> {
    const fit = await this.searches.takeFit(lease, worker, this.settings.takeoverSeconds);
    if (fit === undefined) return false;
    await this.searches.finishFit(lease, worker, fit, serialize(await search.fit(fit, progress)));
    return true;
  }
}

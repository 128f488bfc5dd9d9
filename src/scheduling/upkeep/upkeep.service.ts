import { Injectable } from '@nestjs/common';
import { Cron, CronExpression } from '@nestjs/schedule';
import { ProcessRole } from '../../platform/config/process-role.js';
import { messageOf } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import { PredictionLogService } from '../../predictions/log/prediction-log.service.js';
import { FeedWatchService } from './feed-watch.service.js';

const OPTIONS = { waitForCompletion: true, unrefTimeout: true };
const log = loggerFor('upkeep');

/** Chores that every worker does, since doing one twice changes nothing. */
@Injectable()
export class UpkeepService {
  constructor(
    private readonly feeds: FeedWatchService,
    private readonly predictions: PredictionLogService,
    private readonly duties: ProcessRole,
  ) {}

  @Cron(CronExpression.EVERY_MINUTE, OPTIONS)
  watchFeeds(): Promise<void> {
    return this.asWorker('check the feeds', () => this.feeds.check());
  }

  @Cron(CronExpression.EVERY_10_MINUTES, OPTIONS)
  pruneLog(): Promise<void> {
    return this.asWorker('prune the prediction log', () => this.predictions.prune());
  }

  private async asWorker(chore: string, work: () => Promise<void>): Promise<void> {
    if (!this.duties.worker) return;
    await work().catch((error: unknown) => log.warn({ reason: messageOf(error) }, `Cannot ${chore}`));
  }
}

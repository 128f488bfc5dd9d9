import { Injectable } from '@nestjs/common';
import { DAY, formatInstant } from '../../aviation/instant.js';
import { groupBy } from '../../common/maps.js';
import { ModelRegistryService } from '../../models/model-registry.service.js';
import { type Quality, qualityOf } from '../../models/quality.dto.js';
import type { ModelVersion } from '../../models/versions/model-version.entity.js';
import { Clock } from '../../platform/clock.js';
import { LogLabelsService } from '../../predictions/log/log-labels.service.js';
import type { LogRow } from '../../predictions/log/logged-prediction.repository.js';
import { performanceOf } from '../drift/analysis/performance.js';
import { pick } from '../drift/analysis/rows.js';
import type { DailyQuality, LiveQuality, ShadowQuality } from './live-quality.dto.js';

const MOST_ROWS = 20_000;

/** How a version's logged predictions have turned out. */
@Injectable()
export class LiveQualityService {
  constructor(
    private readonly registry: ModelRegistryService,
    private readonly outcomes: LogLabelsService,
    private readonly clock: Clock,
  ) {}

  /** Of the serving version unless one is named. */
  async of(name: string, options: { days: number; version?: number }): Promise<LiveQuality> {
    const version = await this.registry.version(name, options.version);
    const now = this.clock.now();
    const period = { from: now - options.days * DAY, to: now };
    const { rows, outcomes } = await this.outcomes.sample(version, {
      period,
      mostRows: MOST_ROWS,
      withFeatures: false,
    });
    const { decisionThreshold } = version.summary;
    const days = rows.map(({ scheduledDeparture }) => Math.floor(+scheduledDeparture / DAY));
    const scores = Float32Array.from(rows, ({ probability }) => probability);

    const known = outcomes.flatMap((outcome, row) => (outcome === null ? [] : row));
    const daily = [...groupBy(known, (row) => days[row]!)].map(([day, ofDay]): DailyQuality => {
      const probabilities = pick(scores, ofDay);
      return {
        day: formatInstant(day * DAY).slice(0, 10),
        meanProbability: probabilities.reduce((sum, value) => sum + value, 0) / ofDay.length,
        ...qualityOf(
          ofDay.map((row) => Number(outcomes[row])),
          probabilities,
          decisionThreshold,
        ),
      };
    });
    return {
      model: { name, version: version.version },
      from: new Date(period.from),
      to: new Date(period.to),
      rows: rows.length,
      ...performanceOf({ days, scores, outcomes }, decisionThreshold),
      daily: daily.sort((a, b) => a.day.localeCompare(b.day)),
      shadow: await this.shadowQuality(version, rows),
    };
  }

  private async shadowQuality(serving: ModelVersion, all: LogRow[]): Promise<ShadowQuality | null> {
    const shadowed = all.filter(({ shadowVersion }) => shadowVersion !== null);
    if (shadowed.length === 0) return null;
    const version = shadowed.reduce((latest, row) => (row.id > latest.id ? row : latest)).shadowVersion!;
    const rows = shadowed.filter(({ shadowVersion }) => shadowVersion === version);
    const shadow = await this.registry.version(serving.name, version);
    // Each version is scored by its own target, on the flights that have a label under both.
    const labels = {
      serving: await this.outcomes.of(rows, serving),
      shadow: await this.outcomes.of(rows, shadow),
    };
    const known = [...rows.keys()].filter(
      (row) => labels.serving[row] !== null && labels.shadow[row] !== null,
    );
    const quality = (side: keyof typeof labels, { summary }: ModelVersion): Quality | null => {
      const probabilities = known.map(
        (row) => rows[row]![side === 'shadow' ? 'shadowProbability' : 'probability']!,
      );
      const outcomes = known.map((row) => Number(labels[side][row]));
      return known.length > 0 ? qualityOf(outcomes, probabilities, summary.decisionThreshold) : null;
    };
    return {
      version,
      rows: rows.length,
      serving: quality('serving', serving),
      shadow: quality('shadow', shadow),
    };
  }
}

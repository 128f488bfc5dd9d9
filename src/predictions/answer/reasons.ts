import type { Factor } from '../../aviation/features/feature.js';
import type { FeatureQuery } from '../../aviation/features/query.js';
import { getOrCreate } from '../../common/maps.js';
import type { Scored } from '../../models/batch-scorer.js';
import type { Contribution, LoadedModel } from '../../models/loaded-model.js';
import type { RawScore, Reason } from './prediction.dto.js';

/** What to say of a factor whose values are all missing. Their absence moves the score too. */
const UNKNOWN: Record<Factor, (query: FeatureQuery) => string> = {
  originWeather: ({ origin }) => `No weather is known for ${origin.code}`,
  destinationWeather: ({ destination }) => `No weather is known for ${destination.code}`,
  inboundAircraft: () => 'Nothing is known of the inbound aircraft',
  originDelays: ({ origin }) => `No recent flights are known at ${origin.code}`,
  destinationDelays: ({ destination }) => `No recent flights are known at ${destination.code}`,
  networkDelays: () => 'No recent flights are known',
  carrier: () => 'The carrier is unknown',
  route: () => 'The route is unknown',
  timeOfDay: () => 'The usual traffic at this hour is unknown',
  calendar: () => 'No holiday is near',
  leadTime: () => 'The lead time is unknown',
  airlineEstimate: () => 'The airline has given no estimate',
};

/**
 * One reason for each factor that moves the score. Its text describes the known value that pushes furthest in the
 * same direction.
 */
export function explain(
  model: LoadedModel,
  { row, rawScore }: Scored,
  query: FeatureQuery,
): { reasons: Reason[]; score: RawScore } {
  const { base, contributions } = model.explain(row);
  const byFactor = new Map<Factor, Contribution[]>();
  for (const contribution of contributions)
    getOrCreate(byFactor, contribution.column.factor, () => []).push(contribution);

  const reasons = [...byFactor].map(([factor, parts]): Reason => {
    const effect = parts.reduce((sum, part) => sum + part.effect, 0);
    return { factor, text: textOf(parts, effect, query) ?? UNKNOWN[factor](query), effect };
  });
  return {
    reasons: reasons
      .filter(({ effect }) => effect !== 0)
      .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect)),
    score: { base, raw: rawScore },
  };
}

/** Undefined when no value is known. */
function textOf(parts: Contribution[], total: number, query: FeatureQuery): string | undefined {
  const known = parts.filter(({ value }) => !Number.isNaN(value));
  const moving = known.filter(({ effect }) => effect !== 0);
  const [strongest] = moving.sort((a, b) => Math.sign(total) * (b.effect - a.effect));
  if (strongest) return strongest.column.describe(strongest.value, query);
  const [first] = known;
  return first && `${first.column.describe(first.value, query)}, but other values are not known`;
}

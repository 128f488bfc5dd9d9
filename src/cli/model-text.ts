import type { Quality } from '../models/quality.dto.js';
import type { ModelOverview } from '../models/versions/model-overview.dto.js';

export const minuteOf = (date: Date | null) => date && `${date.toISOString().slice(0, 16)}Z`;

export const QUALITY_HEAD = ['ROC area', 'Brier'];
export const qualityCells = (quality: Quality | null) => [
  quality?.aucRoc?.toFixed(3),
  quality?.brier.toFixed(4),
];

export function describeModel({ name, servingVersion, shadowVersion, pinned }: ModelOverview): string {
  const shadow = shadowVersion === null ? '' : `, with version ${shadowVersion} in its shadow`;
  return `"${name}" ${pinned ? 'is pinned to' : 'serves'} version ${servingVersion}${shadow}.`;
}

import type { PredictionTarget } from '../api/generated/schema';

const CAUSES: Record<PredictionTarget['rule'], string> = {
  any: 'for any reason',
  weather: 'from extreme weather alone',
  d1: 'wholly from weather or air traffic',
  d2: 'from weather or a long air traffic delay',
  d3: 'at least partly from weather or air traffic',
  'bad-weather': 'in bad weather',
  'd2-bad-weather': 'in bad weather, from weather or a long air traffic delay',
};

export const targetText = ({ rule, thresholdMinutes }: PredictionTarget) =>
  `${thresholdMinutes} minutes or more late, ${CAUSES[rule]}`;

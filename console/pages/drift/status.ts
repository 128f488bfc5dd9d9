import type { Distribution, DriftOverview } from '../../api/generated/schema';
import { lastMomentBefore, period } from '../../text/time';
import type { Looks } from '../../ui/badge';

export const DRIFT_STATUSES: Looks<DriftOverview['status'] | Distribution['status']> = {
  stable: { label: 'Stable', tone: 'good' },
  watch: { label: 'Worth watching', tone: 'warn' },
  drift: { label: 'Drifting', tone: 'bad' },
  not_enough_data: { label: 'Too few flights', tone: 'plain' },
  ignored: { label: 'Free to change', tone: 'plain' },
};

export const SOURCES: Record<DriftOverview['source'], string> = {
  live: 'Predictions that callers asked for',
  history: 'Stored flights, scored afresh',
};

export const windowOf = ({ from, to }: DriftOverview) => period(from, lastMomentBefore(to));

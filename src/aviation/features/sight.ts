import { type Instant, MINUTE } from '../instant.js';
import type { FeatureQuery } from './query.js';

/** Up to when a query sees each kind of fact about stored flights, apart from their movements. */
export interface Sight {
  /** Each flight is seen in the state that was the known one then. */
  statesAt: Instant;
  /** Cancellations, diversions, estimates, and arrivals without a delay. */
  newsUntil: Instant;
  tailsUntil: Instant;
}

export function sightOf({ asOf, availability: { feedLagMinutes } }: FeatureQuery): Sight {
  const newsUntil = asOf - feedLagMinutes * MINUTE;
  // A feed that is withheld leaves the schedules as they are.
  return { statesAt: feedLagMinutes === Infinity ? asOf : newsUntil, newsUntil, tailsUntil: asOf };
}

/** The retired inbound features read only schedules and delays, and see the tail of a row of history at any time. */
export function retiredSightOf({ statesAt }: Sight): Sight {
  return { statesAt, newsUntil: -Infinity, tailsUntil: Infinity };
}

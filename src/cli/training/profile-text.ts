import type { Profile, TableProfile } from '../../training/profile/profile.dto.js';
import { textTable } from '../../training/reports/text-table.js';

const LISTED_VALUES = 24;

const percent = (share: number | null) => (share === null ? '' : `${(100 * share).toFixed(1)}%`);

function completeness(name: string, { rows, from, to, completeness: columns }: TableProfile): string {
  if (!from || !to) return `There are no ${name}.`;
  return textTable({
    title: `${rows} ${name} from ${from.toISOString().slice(0, 10)} to ${to.toISOString().slice(0, 10)}`,
    head: ['Column', 'Present', 'Share'],
    rows: columns.map(({ column, present, share }) => [column, present, percent(share)]),
  });
}

export function describeProfile(profile: Profile): string {
  const { arrived, delayed, cancelled, diverted, thresholdMinutes } = profile;
  const causes = {
    title: 'Causes of those delays',
    head: ['Cause', 'Flights', 'Minutes', 'Share of delay'],
    rows: profile.causes.map(({ cause, flights, minutes, shareOfDelay }) => [
      cause,
      flights,
      minutes,
      percent(shareOfDelay),
    ]),
  };
  const rates = profile.delayRates.map(({ by, values }) => ({
    title: `Delay rate by ${by}${values.length > LISTED_VALUES ? `: the busiest ${LISTED_VALUES} of ${values.length}` : ''}`,
    head: [by, 'Flights', 'Delayed', 'Rate'],
    rows: values
      .slice(0, LISTED_VALUES)
      .map((row) => [row.value, row.flights, row.delayed, percent(row.rate)]),
  }));
  return [
    completeness('flights', profile.flights),
    completeness('observations', profile.observations),
    `${cancelled} flights were cancelled and ${diverted} diverted. Of ${arrived} that arrived, ${delayed} were ${thresholdMinutes} minutes late or more.`,
    ...[causes, ...rates].filter(({ rows }) => rows.length > 0).map(textTable),
  ].join('\n\n');
}

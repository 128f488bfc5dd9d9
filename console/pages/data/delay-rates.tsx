import { useState } from 'react';
import type { DelayRates } from '../../api/generated/schema';
import { Chart } from '../../charts/chart';
import { featureText } from '../../text/features';
import { percent } from '../../text/format';
import { Select } from '../../ui/field';
import { Empty } from '../../ui/notice';
import { Panel } from '../../ui/page';

const MOST_PLACES = 15;

/** Each group is one chart, of whichever matching entry the user chooses. */
const GROUPS = [
  { title: 'By time', lead: 'Local time at the origin.', matches: /^(hour|weekday|month)$/, first: 'hour' },
  {
    title: 'By airline and airport',
    lead: `The ${MOST_PLACES} with the most flights.`,
    matches: /^(carrier|origin|destination)$/,
    first: 'carrier',
    most: MOST_PLACES,
  },
  {
    title: 'By weather at the origin',
    lead: 'From a sample of flights.',
    matches: /^origin./,
    first: 'originVisibilityMiles',
  },
  {
    title: 'By weather at the destination',
    lead: 'From a sample of flights.',
    matches: /^destination./,
    first: 'destinationVisibilityMiles',
  },
];

interface RatesProps {
  rates: DelayRates[];
  overall: number;
}

function RateChart({ group, rates, overall }: RatesProps & { group: (typeof GROUPS)[number] }) {
  const [by, setBy] = useState(group.first);
  const members = rates.filter((entry) => group.matches.test(entry.by));
  const shown = members.find((entry) => entry.by === by) ?? members[0];
  if (!shown) return null;
  if (members.length === 1 && shown.by.endsWith('Report')) {
    return (
      <Panel title={group.title}>
        <Empty title="No weather for these airports">
          Upload their weather reports to see how it bears on delays.
        </Empty>
      </Panel>
    );
  }
  const values = shown.values.slice(0, group.most);
  const choice = (
    <Select
      label="Split by"
      name="by"
      value={shown.by}
      options={members.map((entry) => [entry.by, featureText(entry.by)])}
      onChange={({ target }) => setBy(target.value)}
    />
  );
  return (
    <Panel title={group.title} lead={group.lead} actions={choice}>
      <Chart
        title={`Late flights ${group.title.toLowerCase()}`}
        figure={{
          x: { title: featureText(shown.by), categories: values.map(({ value }) => value) },
          y: { title: 'Late flights', format: percent },
          series: [
            { name: 'Late flights', look: 'bar', values: values.map(({ rate }) => rate) },
            { name: 'Overall', look: 'guide', values: values.map(() => overall) },
          ],
        }}
      />
    </Panel>
  );
}

export function DelayRateCharts(props: RatesProps) {
  return (
    <div className="columns">
      {GROUPS.map((group) => (
        <RateChart key={group.title} group={group} {...props} />
      ))}
    </div>
  );
}

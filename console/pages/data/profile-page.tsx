import { useState } from 'react';
import { Link } from 'wouter';
import { api, ONCE } from '../../api/client';
import type { paths, Profile, TableProfile } from '../../api/generated/schema';
import { featureText } from '../../text/features';
import { count, percent } from '../../text/format';
import { period } from '../../text/time';
import { BarList } from '../../ui/bar-list';
import { Tiles } from '../../ui/facts';
import { Field } from '../../ui/field';
import { Form, type FormValues } from '../../ui/form';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Page, Panel } from '../../ui/page';
import { DelayRateCharts } from './delay-rates';

type ProfileQuery = paths['/v1/profile']['get']['parameters']['query'];

const spanOf = ({ from, to }: TableProfile) => from && to && period(from, to);

function Completeness({ of, table }: { of: string; table: TableProfile }) {
  if (table.rows === 0) return null;
  const bars = table.completeness.map(({ column, share }) => ({
    label: featureText(column),
    value: share ?? 0,
  }));
  return (
    <Panel title={`Completeness of ${of}`} lead="The share of rows that have each value.">
      <BarList label={`Completeness of ${of}`} full={1} format={percent} bars={bars} />
    </Panel>
  );
}

function Findings({ profile }: { profile: Profile }) {
  const { flights, observations, delayed, arrived, cancelled, diverted, causes, thresholdMinutes } = profile;
  if (flights.rows === 0) {
    return (
      <div className="panel">
        <Empty title="No flights in these days">
          Widen the dates, or <Link href="/data">upload flights</Link>.
        </Empty>
      </div>
    );
  }
  const lateShare = arrived > 0 ? delayed / arrived : null;
  return (
    <>
      <Tiles
        tiles={[
          { label: 'Flights', value: count(flights.rows), note: spanOf(flights) },
          {
            label: `Late by ${thresholdMinutes} min or more`,
            value: percent(lateShare),
            note: `of ${count(arrived)} arrivals`,
          },
          { label: 'Cancelled', value: count(cancelled), note: `and ${count(diverted)} diverted` },
          { label: 'Weather reports', value: count(observations.rows), note: spanOf(observations) },
        ]}
      />
      {lateShare !== null && <DelayRateCharts rates={profile.delayRates} overall={lateShare} />}
      <div className="columns">
        <Completeness of="flights" table={flights} />
        <Completeness of="weather reports" table={observations} />
        {causes.length > 0 && (
          <Panel title="Causes" lead="The share of late flights' minutes of delay.">
            <BarList
              label="Causes"
              full={1}
              format={percent}
              bars={causes.map(({ cause, shareOfDelay }) => ({
                label: featureText(cause),
                value: shareOfDelay,
              }))}
            />
          </Panel>
        )}
      </div>
    </>
  );
}

function ChosenProfile() {
  const [query, setQuery] = useState<ProfileQuery>({});
  const profile = api.useQuery('get', '/v1/profile', { params: { query } }, ONCE);
  const choose = (values: FormValues) =>
    setQuery({
      from: values.text('from'),
      to: values.text('to'),
      thresholdMinutes: values.number('thresholdMinutes'),
    });
  return (
    <>
      <Form className="filters" onSubmit={choose}>
        <Field label="First day (UTC)" name="from" type="date" />
        <Field label="Last day (UTC)" name="to" type="date" />
        <Field
          label="Minutes that count as late"
          name="thresholdMinutes"
          type="number"
          min={1}
          max={1440}
          defaultValue={15}
        />
        <button>Show</button>
      </Form>
      <Loaded query={profile} waiting="Counting the stored flights…">
        {(data) => <Findings profile={data} />}
      </Loaded>
    </>
  );
}

export function ProfilePage() {
  return (
    <Page
      title="Profile"
      lead="How complete the data is, and when flights run late."
      parent={{ href: '/data', label: 'Data' }}
    >
      <ChosenProfile />
    </Page>
  );
}

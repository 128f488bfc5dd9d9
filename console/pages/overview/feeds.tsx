import { Link } from 'wouter';
import { api } from '../../api/client';
import type { ProductStatus } from '../../api/generated/schema';
import { counted } from '../../text/format';
import { month } from '../../text/time';
import { Badge, type Looks } from '../../ui/badge';
import { Facts } from '../../ui/facts';
import { Loaded } from '../../ui/loaded';
import { Panel } from '../../ui/page';
import { Ago } from '../../ui/time';
import { useCoverage } from '../data/coverage';

const STATES: Looks<ProductStatus['state']> = {
  ok: { label: 'Fresh', tone: 'good' },
  waiting: { label: 'Waiting', tone: 'info' },
  offline: { label: 'Turned off', tone: 'plain' },
  stale: { label: 'Stale', tone: 'warn' },
  failing: { label: 'Failing', tone: 'bad' },
};

const ADVICE: Record<ProductStatus['state'], (feed: ProductStatus) => string> = {
  ok: ({ stationCount }) => `Polling ${counted(stationCount, 'station')}.`,
  waiting: () => 'Nothing has been polled yet.',
  offline: () => 'Only imported and pushed reports are used. Start without FLIGHTCAST_OFFLINE to poll.',
  stale: () => 'No recent reports. Check that a worker is running and can reach the weather service.',
  failing: ({ lastError }) => `Predictions go on with what is stored. The last poll failed: ${lastError}`,
};

function WeatherFeed({ feed }: { feed: ProductStatus }) {
  return (
    <>
      <Badge {...STATES[feed.state]} />{' '}
      {feed.newestReportAt && (
        <>
          Newest report <Ago at={feed.newestReportAt} />
        </>
      )}
      <small>{ADVICE[feed.state](feed)}</small>
    </>
  );
}

function FlightFeed() {
  return (
    <Loaded query={useCoverage()}>
      {({ items }) => {
        const last = items.findLast(({ flightsWithOutcome }) => flightsWithOutcome > 0);
        return (
          <>
            {last ? `Arrivals are known into ${month(last.month)}` : 'No arrivals are stored'}
            <small>
              <Link href="/data">Upload files</Link> or send actual times to /v1/flights.
            </small>
          </>
        );
      }}
    </Loaded>
  );
}

export function Feeds() {
  return (
    <Panel title="Feeds">
      <Loaded query={api.useQuery('get', '/v1/weather/status')}>
        {({ observations, forecasts }) => (
          <Facts
            facts={{
              'Weather reports': <WeatherFeed feed={observations} />,
              Forecasts: <WeatherFeed feed={forecasts} />,
              Flights: <FlightFeed />,
            }}
          />
        )}
      </Loaded>
    </Panel>
  );
}

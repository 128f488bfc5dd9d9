import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../../api/client';
import type { FlightFeedStatus, ProductStatus } from '../../api/generated/schema';
import { counted } from '../../text/format';
import { Badge, type Looks } from '../../ui/badge';
import { Facts } from '../../ui/facts';
import { Loaded } from '../../ui/loaded';
import { Panel } from '../../ui/page';
import { Ago } from '../../ui/time';

const STATES: Looks<ProductStatus['state'] | FlightFeedStatus['state']> = {
  ok: { label: 'Fresh', tone: 'good' },
  waiting: { label: 'Waiting', tone: 'info' },
  quiet: { label: 'Quiet', tone: 'info' },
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

const FLIGHT_ADVICE: Record<FlightFeedStatus['state'], ReactNode> = {
  ok: 'Predictions use these movements.',
  quiet: 'This is usual at night. Until the next one, predictions go without network and aircraft delays.',
  stale: 'Predictions for today go without network and aircraft delays. Send actual times to /v1/flights.',
  waiting: (
    <>
      No departure or arrival is stored. <Link href="/data">Upload files</Link> or send actual times to
      /v1/flights.
    </>
  ),
};

function FlightFeed({ feed: { state, lastMovementAt } }: { feed: FlightFeedStatus }) {
  return (
    <>
      <Badge {...STATES[state]} />{' '}
      {lastMovementAt && (
        <>
          Last movement <Ago at={lastMovementAt} />
        </>
      )}
      <small>{FLIGHT_ADVICE[state]}</small>
    </>
  );
}

export function Feeds() {
  const weather = api.useQuery('get', '/v1/weather/status');
  const flights = api.useQuery('get', '/v1/flights/status');
  return (
    <Panel title="Feeds">
      <Loaded query={weather}>
        {({ observations, forecasts }) => (
          <Facts
            facts={{
              'Weather reports': <WeatherFeed feed={observations} />,
              Forecasts: <WeatherFeed feed={forecasts} />,
              Flights: <Loaded query={flights}>{(feed) => <FlightFeed feed={feed} />}</Loaded>,
            }}
          />
        )}
      </Loaded>
    </Panel>
  );
}

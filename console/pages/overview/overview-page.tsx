import { Link } from 'wouter';
import { Loaded } from '../../ui/loaded';
import { Page, Panel } from '../../ui/page';
import { AlertTable } from '../alerts/alert-table';
import { useOpenAlerts } from '../alerts/open-alerts';
import { LiveQualityPanel } from '../models/live-quality';
import { mainModelOf, NoModel, useModels } from '../models/model-list';
import { ServingFacts } from '../models/serving-facts';
import { StartRun } from '../runs/start-run';
import { Feeds } from './feeds';
import { Headlines } from './headlines';

function OpenAlerts() {
  const alerts = useOpenAlerts();
  if (alerts.isPending || (alerts.isSuccess && alerts.data.total === 0)) return null;
  return (
    <Panel title="Open alerts" actions={<Link href="/alerts">All alerts</Link>}>
      <Loaded query={alerts}>{({ items }) => <AlertTable alerts={items} />}</Loaded>
    </Panel>
  );
}

function Overview() {
  return (
    <Loaded query={useModels()}>
      {({ items }) => {
        const main = mainModelOf(items);
        return (
          <>
            {main && <Headlines model={main} />}
            <OpenAlerts />
            <div className="columns">
              <Panel
                title="Serving"
                actions={items.length > 1 && <Link href="/models">All {items.length} models</Link>}
              >
                {main ? <ServingFacts model={main} /> : <NoModel />}
              </Panel>
              <Feeds />
            </div>
            {main && <LiveQualityPanel model={main} />}
          </>
        );
      }}
    </Loaded>
  );
}

export function OverviewPage() {
  return (
    <Page title="Overview" actions={<StartRun />}>
      <Overview />
    </Page>
  );
}

import { Link, Redirect, Route, Switch } from 'wouter';
import { AlertsPage } from '../pages/alerts/alerts-page';
import { DataPage } from '../pages/data/data-page';
import { ProfilePage } from '../pages/data/profile-page';
import { DriftPage } from '../pages/drift/drift-page';
import { ReportPage } from '../pages/drift/report-page';
import { FlightPage } from '../pages/flight/flight-page';
import { ModelPage } from '../pages/models/model-page';
import { ModelsPage } from '../pages/models/models-page';
import { OverviewPage } from '../pages/overview/overview-page';
import { ComparePage } from '../pages/runs/compare-page';
import { RunPage } from '../pages/runs/run-page';
import { RunsPage } from '../pages/runs/runs-page';
import { SchedulesPage } from '../pages/schedules/schedules-page';
import { Empty } from '../ui/notice';
import { Page } from '../ui/page';
import { useMay } from './session';

export function Routes() {
  const mayRead = useMay('read');
  const mayPredict = useMay('predict');
  return (
    <Switch>
      <Route path="/">
        {mayRead ? <OverviewPage /> : <Redirect replace to={mayPredict ? '/try' : '/data'} />}
      </Route>
      <Route path="/try" component={FlightPage} />
      <Route path="/runs" component={RunsPage} />
      <Route path="/runs/:first/compare/:second">
        {({ first, second }) => <ComparePage ids={[Number(first), Number(second)]} />}
      </Route>
      <Route path="/runs/:id">{({ id }) => <RunPage id={Number(id)} />}</Route>
      <Route path="/models" component={ModelsPage} />
      <Route path="/models/:name">{({ name }) => <ModelPage name={name} />}</Route>
      <Route path="/drift" component={DriftPage} />
      <Route path="/drift/:id">{({ id }) => <ReportPage id={Number(id)} />}</Route>
      <Route path="/data" component={DataPage} />
      <Route path="/data/profile" component={ProfilePage} />
      <Route path="/schedules" component={SchedulesPage} />
      <Route path="/alerts" component={AlertsPage} />
      <Route>
        <Page title="No such page" needs={null}>
          <Empty title="This address leads nowhere">
            Go to the <Link href="/">overview</Link>.
          </Empty>
        </Page>
      </Route>
    </Switch>
  );
}

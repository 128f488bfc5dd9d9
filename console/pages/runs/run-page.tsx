import { api } from '../../api/client';
import type { Run } from '../../api/generated/schema';
import { Loaded } from '../../ui/loaded';
import { Notes, Notice } from '../../ui/notice';
import { Page } from '../../ui/page';
import { Ago } from '../../ui/time';
import { ModelLink } from '../models/model-list';
import { Files } from './files';
import { Journal } from './journal';
import { Results } from './results/results';
import { StartRun } from './start-run';
import { CancelRun, isUnderWay, RunBadge, RunProgress, timeTaken, TRIGGERS, WATCH_MS } from './status';

function Standing({ run }: { run: Run }) {
  const took = timeTaken(run);
  return (
    <div className="panel">
      <div className="heading">
        <p>
          <span role="status">
            <RunBadge run={run} />
          </span>{' '}
          {run.trial ? 'A trial of experiment' : 'Experiment'} <b>{run.experiment}</b>, started{' '}
          {TRIGGERS[run.trigger]} <Ago at={run.createdAt} />.{took && ` It took ${took}.`}
          {run.attempts > 1 && ` A worker died, so it was tried ${run.attempts} times.`}
          {run.modelVersion && (
            <>
              {' '}
              It made <ModelLink name={run.experiment} version={run.modelVersion} />.
            </>
          )}
        </p>
        {isUnderWay(run) && <CancelRun run={run} />}
        {(run.status === 'failed' || run.status === 'cancelled') && <StartRun experiment={run.experiment} />}
      </div>
      {isUnderWay(run) && <RunProgress run={run} />}
      {run.error && <Notice tone="bad">{run.error}</Notice>}
      <Notes notes={run.notes} />
    </div>
  );
}

function RunDetails({ id }: { id: number }) {
  const query = api.useQuery(
    'get',
    '/v1/runs/{id}',
    { params: { path: { id } } },
    { refetchInterval: ({ state }) => (state.data && isUnderWay(state.data) ? WATCH_MS : false) },
  );
  return (
    <Loaded query={query}>
      {(run) => (
        <>
          <Standing run={run} />
          {run.result && run.holdout && <Results result={run.result} holdout={run.holdout} />}
          <Journal run={run} />
          {run.status === 'succeeded' && <Files id={id} />}
        </>
      )}
    </Loaded>
  );
}

export function RunPage({ id }: { id: number }) {
  return (
    <Page title={`Run ${id}`} parent={{ href: '/runs', label: 'Runs' }}>
      <RunDetails id={id} />
    </Page>
  );
}

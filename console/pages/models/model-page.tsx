import { api } from '../../api/client';
import { Loaded } from '../../ui/loaded';
import { Page, Panel } from '../../ui/page';
import { Pin, RollBack, StopShadow } from './controls';
import { History } from './history';
import { LiveQualityPanel } from './live-quality';
import { ServingFacts } from './serving-facts';
import { Versions } from './versions';

function Model({ name }: { name: string }) {
  return (
    <Loaded query={api.useQuery('get', '/v1/models/{name}', { params: { path: { name } } })}>
      {(model) => (
        <>
          <Panel
            title="Serving"
            actions={
              <>
                <StopShadow model={model} />
                <Pin model={model} />
                <RollBack model={model} />
              </>
            }
          >
            <ServingFacts model={model} />
          </Panel>
          <Versions model={model} />
          <History name={name} />
          <LiveQualityPanel model={model} />
        </>
      )}
    </Loaded>
  );
}

export function ModelPage({ name }: { name: string }) {
  return (
    <Page title={`Model ${name}`} parent={{ href: '/models', label: 'Models' }}>
      <Model name={name} />
    </Page>
  );
}

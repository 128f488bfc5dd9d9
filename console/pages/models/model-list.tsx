import { Link } from 'wouter';
import { api, WHOLE_LIST } from '../../api/client';
import type { ModelOverview } from '../../api/generated/schema';
import { useMay } from '../../app/session';
import { Empty } from '../../ui/notice';

export const useModels = () => api.useQuery('get', '/v1/models', WHOLE_LIST, { enabled: useMay('read') });

/** The one that callers get unless they name another. */
export const mainModelOf = (models: ModelOverview[]) =>
  models.find(({ name }) => name === 'default') ?? models[0];

export function useModelOptions() {
  return useModels().data?.items.map(({ name }) => [name, name] as const) ?? [];
}

export function ModelLink({ name, version }: { name: string; version?: number }) {
  return <Link href={`/models/${name}`}>{version ? `${name}, version ${version}` : name}</Link>;
}

export function NoModel() {
  return (
    <Empty title="No model yet">
      <Link href="/data">Upload flights and weather</Link>, then <Link href="/runs">start a retrain</Link>.
    </Empty>
  );
}

import { useQuery } from '@tanstack/react-query';
import { client, ONCE, queryClient } from '../../api/client';
import { messageOf } from '../../api/error';
import type { RunPlan } from '../../api/generated/schema';
import { Notes } from '../../ui/notice';
import { requestOf, type RunDraft } from './run-request';

const TYPING_PAUSE_MS = 400;

const keyOf = (draft: RunDraft) => ['run plan', draft];

async function planOf(draft: RunDraft): Promise<RunPlan> {
  return (await client.POST('/v1/runs/plan', { body: await requestOf(draft) })).data!;
}

/** Someone who pastes a change and starts at once has not seen its warnings. This shows them, and throws once. */
export async function requireWarningsShown(draft: RunDraft): Promise<void> {
  const shown = queryClient.getQueryData<RunPlan>(keyOf(draft))?.warnings ?? [];
  const plan = await planOf(draft);
  if (plan.warnings.every((warning) => shown.includes(warning))) return;
  queryClient.setQueryData(keyOf(draft), plan);
  throw new Error('Nothing has started yet. Read the warning below, then press Start again.');
}

function inWords({ gridPoints, folds }: RunPlan): string {
  if (gridPoints > 1) return `It will search ${gridPoints} settings, each on ${folds} folds.`;
  return `It will train one setting, ${folds > 0 ? `validated on ${folds} folds` : 'without cross-validation'}.`;
}

/** What the service would make of the dialog as it stands. */
export function RunPreview({ draft }: { draft: RunDraft }) {
  const { data: plan, error } = useQuery({
    ...ONCE,
    gcTime: 0,
    retry: false,
    queryKey: keyOf(draft),
    async queryFn({ signal }) {
      await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
      signal.throwIfAborted();
      return planOf(draft);
    },
  });
  return (
    <div className="form" role="status">
      <p className="muted">{plan ? inWords(plan) : error ? messageOf(error) : 'Checking the settings…'}</p>
      <Notes tone="warn" notes={plan?.warnings ?? []} />
    </div>
  );
}

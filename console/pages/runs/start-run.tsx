import { useState } from 'react';
import { useLocation } from 'wouter';
import { client } from '../../api/client';
import type { NamedExperiment } from '../../api/generated/schema';
import { withIdempotencyKey } from '../../api/idempotency';
import { Action } from '../../ui/action';
import { Select, TextArea } from '../../ui/field';
import type { FormValues } from '../../ui/form';
import { Loaded } from '../../ui/loaded';
import { useExperiments } from './experiments';
import { requireWarningsShown, RunPreview } from './run-preview';
import { requestOf } from './run-request';

/** The shipped `default` is `fast`, and would use only the first value of the list. */
const EXAMPLE_CHANGES = 'data.recentDays: 90\nmodel.hyperparameters.maxDepth: [5, 7]\ntrain.fast: false';

function ExperimentFields({ experiments, initial }: { experiments: NamedExperiment[]; initial: string }) {
  const [name, setName] = useState(initial);
  const [changes, setChanges] = useState('');
  const chosen = experiments.find((experiment) => experiment.name === name) ?? experiments[0];
  return (
    <>
      <Select
        label="Experiment"
        name="experiment"
        value={chosen?.name}
        onChange={({ target }) => setName(target.value)}
        options={experiments.map((experiment) => [experiment.name, experiment.name])}
        hint={chosen?.description}
      />
      <details>
        <summary>Its settings</summary>
        <pre>{chosen?.text}</pre>
      </details>
      <TextArea
        label="Changes for this run only"
        name="overrides"
        rows={3}
        value={changes}
        onChange={({ target }) => setChanges(target.value)}
        placeholder={EXAMPLE_CHANGES}
        hint="Optional. One setting a line, by its dotted key."
      />
      <RunPreview draft={{ experiment: chosen?.name, changes: changes.trim() || undefined }} />
    </>
  );
}

function RunFields({ experiment }: { experiment: string }) {
  return (
    <>
      <p>
        It learns from the stored flights. The new version then serves, unless it does worse, cannot be
        compared with the serving one, or the model is pinned.
      </p>
      <Loaded query={useExperiments()}>
        {({ items }) => <ExperimentFields experiments={items} initial={experiment} />}
      </Loaded>
    </>
  );
}

export function StartRun({ experiment = 'default' }: { experiment?: string }) {
  const [, navigate] = useLocation();
  async function start(values: FormValues) {
    const draft = { experiment: values.text('experiment'), changes: values.text('overrides') };
    await requireWarningsShown(draft);
    const body = await requestOf(draft);
    const { id, status } = (await withIdempotencyKey(body, (request) => client.POST('/v1/runs', request)))
      .data!;
    navigate(`/runs/${id}`);
    return status === 'queued'
      ? `Run ${id} is queued.`
      : `Your earlier attempt had started run ${id} already.`;
  }
  return (
    <Action label="Start a retrain" look="primary" title="Start a retrain" confirm="Start" perform={start}>
      <RunFields experiment={experiment} />
    </Action>
  );
}

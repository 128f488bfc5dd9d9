import { useState } from 'react';
import { useLocation } from 'wouter';
import { client } from '../../api/client';
import { messageOf } from '../../api/error';
import type { NamedExperiment, StartRunBody } from '../../api/generated/schema';
import { withIdempotencyKey } from '../../api/idempotency';
import { Action } from '../../ui/action';
import { Select, TextArea } from '../../ui/field';
import type { FormValues } from '../../ui/form';
import { Loaded } from '../../ui/loaded';
import { useExperiments } from './experiments';

async function overridesIn(text: string | undefined): Promise<StartRunBody['overrides']> {
  if (!text) return undefined;
  const { parse } = await import('yaml');
  let overrides: unknown;
  try {
    overrides = parse(text);
  } catch (error) {
    throw new Error(`The changes are not valid YAML. ${messageOf(error)}`, { cause: error });
  }
  if (typeof overrides !== 'object' || Array.isArray(overrides))
    throw new Error('Write each change on its own line, as key: value.');
  return { ...overrides };
}

function ExperimentFields({ experiments, initial }: { experiments: NamedExperiment[]; initial: string }) {
  const [name, setName] = useState(initial);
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
    </>
  );
}

function RunFields({ experiment }: { experiment: string }) {
  return (
    <>
      <p>
        It learns from the stored flights. The new version then serves, unless it does worse or the model is
        pinned.
      </p>
      <Loaded query={useExperiments()}>
        {({ items }) => <ExperimentFields experiments={items} initial={experiment} />}
      </Loaded>
      <TextArea
        label="Changes for this run only"
        name="overrides"
        rows={3}
        placeholder={'data.recentDays: 90\nmodel.hyperparameters.maxDepth: [5, 7]'}
        hint="Optional. One setting a line, by its dotted key."
      />
    </>
  );
}

export function StartRun({ experiment = 'default' }: { experiment?: string }) {
  const [, navigate] = useLocation();
  async function start(values: FormValues) {
    const body = {
      experiment: values.text('experiment'),
      overrides: await overridesIn(values.text('overrides')),
    };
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

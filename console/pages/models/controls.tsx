import { client } from '../../api/client';
import type { ModelOverview, ModelVersion } from '../../api/generated/schema';
import { targetText } from '../../text/target';
import { Action, QuickAction } from '../../ui/action';
import { Field } from '../../ui/field';
import type { FormValues } from '../../ui/form';
import { MetricTable } from '../../ui/metric-table';
import { Notice } from '../../ui/notice';

interface OfModel {
  model: ModelOverview;
}

interface OfVersion extends OfModel {
  candidate: ModelVersion;
}

const paramsOf = ({ name }: ModelOverview) => ({ path: { name } });
const reasonIn = (values: FormValues) => ({ reason: values.text('reason') });
const nowServes = ({ name, servingVersion }: ModelOverview) =>
  `Version ${servingVersion} of ${name} now serves.`;

const Reason = () => (
  <Field label="Reason" name="reason" hint="Optional. It is kept in the model's history." />
);

export function Promote({ model, candidate: { version, summary } }: OfVersion) {
  async function promote(values: FormValues) {
    const body = { version, replaces: model.servingVersion, ...reasonIn(values) };
    return nowServes(
      (await client.POST('/v1/models/{name}/promote', { params: paramsOf(model), body })).data!,
    );
  }
  const target = targetText(summary.target);
  return (
    <Action
      label="Promote"
      subject={`version ${version}`}
      title={`Promote version ${version}?`}
      perform={promote}
    >
      <p>
        It replaces version {model.servingVersion} of {model.name} for every caller at once. You can roll back
        afterwards. The figures are of each version's own hold-out.
      </p>
      {target !== targetText(model.serving.summary.target) && (
        <Notice tone="warn">This version predicts something else: {target}.</Notice>
      )}
      <MetricTable
        label="Hold-out quality"
        metrics={['aucRoc', 'brier']}
        sides={[
          [`Version\u00a0${model.servingVersion}`, model.serving.summary.holdout],
          [`Version\u00a0${version}`, summary.holdout],
        ]}
      />
      <Reason />
    </Action>
  );
}

export function RollBack({ model }: OfModel) {
  const earlier = model.serving.replacedVersion;
  if (earlier === null) return null;
  const rollBack = async (values: FormValues) => {
    const request = { params: paramsOf(model), body: { version: earlier, ...reasonIn(values) } };
    return nowServes((await client.POST('/v1/models/{name}/rollback', request)).data!);
  };
  return (
    <Action label="Roll back" look="danger" title={`Roll back to version ${earlier}?`} perform={rollBack}>
      <p>
        It replaces version {model.servingVersion} of {model.name} for every caller at once.
        {!model.pinned && ' Pin it afterwards if the next retrain should not replace it.'}
      </p>
      <Reason />
    </Action>
  );
}

export function Pin({ model }: OfModel) {
  const params = paramsOf(model);
  async function pin(values: FormValues) {
    await client.PUT('/v1/models/{name}/pin', {
      params,
      body: { version: model.servingVersion, ...reasonIn(values) },
    });
    return `${model.name} is pinned.`;
  }
  async function unpin() {
    await client.DELETE('/v1/models/{name}/pin', { params });
    return `${model.name} is no longer pinned.`;
  }
  return model.pinned ? (
    <Action label="Unpin" title={`Unpin ${model.name}?`} perform={unpin}>
      <p>From the next retrain on, a new version replaces the serving one unless it does worse.</p>
    </Action>
  ) : (
    <Action label="Pin" title={`Pin version ${model.servingVersion}?`} perform={pin}>
      <p>Retraining goes on, but no new version serves until you promote it or unpin the model.</p>
      <Reason />
    </Action>
  );
}

export function Shadow({ model, candidate: { version } }: OfVersion) {
  async function shadow(values: FormValues) {
    await client.PUT('/v1/models/{name}/shadow', {
      params: paramsOf(model),
      body: { version, ...reasonIn(values) },
    });
    return `Version ${version} now runs as the shadow.`;
  }
  return (
    <Action
      label="Shadow"
      subject={`version ${version}`}
      title={`Run version ${version} as the shadow?`}
      confirm="Start the shadow"
      perform={shadow}
    >
      <p>
        It scores each request beside version {model.servingVersion}. Callers never see its answers, and its
        realised quality shows on this page as flights land.
      </p>
      <Reason />
    </Action>
  );
}

export function StopShadow({ model }: OfModel) {
  if (model.shadowVersion === null) return null;
  async function stop() {
    await client.DELETE('/v1/models/{name}/shadow', { params: paramsOf(model) });
    return 'The shadow has stopped.';
  }
  return <QuickAction label="Stop the shadow" needs="admin" perform={stop} />;
}

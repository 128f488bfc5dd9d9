import { useLocation } from 'wouter';
import { client } from '../../api/client';
import type { DriftRequest } from '../../api/generated/schema';
import { Action } from '../../ui/action';
import { Field, Select } from '../../ui/field';
import type { FormValues } from '../../ui/form';
import { useModelOptions } from '../models/model-list';
import { SOURCES } from './status';

export function CheckDrift({ model }: { model: string }) {
  const [, navigate] = useLocation();
  async function check(values: FormValues) {
    const body = {
      model: values.text('model'),
      source: values.text('source') as DriftRequest['source'],
      from: values.text('from'),
      to: values.text('to'),
    };
    const { id } = (await client.POST('/v1/drift-reports', { body })).data!;
    navigate(`/drift/${id}`);
    return 'The drift report is ready.';
  }
  return (
    <Action label="Check for drift" look="primary" title="Check for drift" confirm="Check" perform={check}>
      <p>Compares flights with those that the serving version learnt from. It takes some seconds.</p>
      <Select label="Model" name="model" defaultValue={model} options={useModelOptions()} />
      <Select label="Flights" name="source" defaultValue="history" options={Object.entries(SOURCES)} />
      <div className="fields">
        <Field label="First day (UTC)" name="from" type="date" hint="Empty means a week's worth." />
        <Field label="Last day (UTC)" name="to" type="date" hint="Empty means the latest." />
      </div>
    </Action>
  );
}

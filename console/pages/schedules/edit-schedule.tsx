import { useState } from 'react';
import { client } from '../../api/client';
import type { Schedule, ScheduleChanges } from '../../api/generated/schema';
import { Action } from '../../ui/action';
import { Checkbox, Field, Select } from '../../ui/field';
import type { FormValues } from '../../ui/form';
import { Loaded } from '../../ui/loaded';
import { useExperiments } from '../runs/experiments';
import { cronInWords, nameOf, TASKS } from './words';

type ScheduleKey = Pick<Schedule, 'experiment' | 'task'>;

const ROUTE = '/v1/schedules/{experiment}/{task}';
const paramsOf = ({ experiment, task }: ScheduleKey) => ({ path: { experiment, task } });

function TimeFields({ cron: initial = '', timeZone }: Partial<Schedule>) {
  const [cron, setCron] = useState(initial);
  return (
    <div className="fields">
      <Field
        label="When (cron)"
        name="cron"
        required
        value={cron}
        placeholder="0 8 * * 1"
        onChange={({ target }) => setCron(target.value)}
        hint={cronInWords(cron) ?? 'Minute, hour, day, month, weekday'}
      />
      <Field label="Time zone" name="timeZone" defaultValue={timeZone} placeholder="UTC" list="time-zones" />
      <datalist id="time-zones">
        {Intl.supportedValuesOf('timeZone').map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
    </div>
  );
}

const timesIn = (values: FormValues) => ({
  cron: values.text('cron'),
  timeZone: values.text('timeZone') ?? 'UTC',
});

function settingsIn(values: FormValues, task: Schedule['task']): ScheduleChanges {
  return {
    ...timesIn(values),
    enabled: values.isChecked('enabled'),
    download: values.isChecked('download'),
    onlyWithNewData: values.isChecked('onlyWithNewData'),
    ...(task === 'drift' && {
      retrainOnDrift: values.isChecked('retrainOnDrift'),
      windowDays: values.number('windowDays'),
      coolDownHours: values.number('coolDownHours'),
    }),
  };
}

/** Only what was edited is sent, so that whatever someone else has changed meanwhile stays. */
function changesIn(values: FormValues, shown: Schedule): ScheduleChanges {
  const settings = Object.entries(settingsIn(values, shown.task));
  return Object.fromEntries(
    settings.filter(([name, value]) => value !== shown[name as keyof ScheduleChanges]),
  );
}

export function EditSchedule({ schedule }: { schedule: Schedule }) {
  const name = nameOf(schedule);
  async function save(values: FormValues) {
    const body = changesIn(values, schedule);
    const { enabled } = (await client.PATCH(ROUTE, { params: paramsOf(schedule), body })).data!;
    const meanwhile = ` It was turned ${enabled ? 'on' : 'off'} meanwhile, and stays so.`;
    return `The ${name} is saved.${enabled === values.isChecked('enabled') ? '' : meanwhile}`;
  }
  return (
    <Action label="Change" subject={name} title={`Change the ${name}`} confirm="Save" perform={save}>
      <TimeFields {...schedule} />
      <Checkbox label="Turned on" name="enabled" defaultChecked={schedule.enabled} />
      <Checkbox
        label="Download newly published months first"
        name="download"
        defaultChecked={schedule.download}
      />
      <Checkbox
        label="Train only when there are new flights"
        name="onlyWithNewData"
        defaultChecked={schedule.onlyWithNewData}
      />
      {schedule.task === 'drift' && (
        <>
          <Checkbox
            label="Retrain on drift that training can mend"
            name="retrainOnDrift"
            defaultChecked={schedule.retrainOnDrift}
          />
          <div className="fields">
            <Field
              label="Days to look back"
              name="windowDays"
              type="number"
              required
              defaultValue={schedule.windowDays}
            />
            <Field
              label="Hours between runs"
              name="coolDownHours"
              type="number"
              required
              defaultValue={schedule.coolDownHours}
            />
          </div>
        </>
      )}
    </Action>
  );
}

export function DeleteSchedule({ schedule }: { schedule: Schedule }) {
  const name = nameOf(schedule);
  async function remove() {
    await client.DELETE(ROUTE, { params: paramsOf(schedule) });
    return `The ${name} is deleted.`;
  }
  return (
    <Action label="Delete" subject={name} look="danger" title={`Delete the ${name}?`} perform={remove}>
      <p>Its runs and reports stay. To pause it instead, change it and turn it off.</p>
    </Action>
  );
}

function ExperimentChoice() {
  return (
    <Loaded query={useExperiments()}>
      {({ items }) => (
        <Select
          label="Experiment"
          name="experiment"
          defaultValue="default"
          options={items.map(({ name }) => [name, name])}
        />
      )}
    </Loaded>
  );
}

export function AddSchedule() {
  async function add(values: FormValues) {
    const key = { experiment: values.text('experiment'), task: values.text('task') } as ScheduleKey;
    await client.POST(ROUTE, { params: paramsOf(key), body: timesIn(values) });
    return `The ${nameOf(key)} is scheduled.`;
  }
  return (
    <Action label="Add a schedule" look="primary" title="Add a schedule" confirm="Add" perform={add}>
      <div className="fields">
        <ExperimentChoice />
        <Select label="Task" name="task" options={Object.entries(TASKS)} />
      </div>
      <TimeFields />
    </Action>
  );
}

import type { Schedule } from '../../api/generated/schema';
import { Badge } from '../../ui/badge';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Page } from '../../ui/page';
import { type Column, Table } from '../../ui/table';
import { Ago } from '../../ui/time';
import { api, WHOLE_LIST } from '../../api/client';
import { useMay } from '../../app/session';
import { AddSchedule, DeleteSchedule, EditSchedule } from './edit-schedule';
import { conditionsOf, cronInWords, nameOf, TASKS } from './words';

const COLUMNS: Column<Schedule>[] = [
  {
    title: 'Task',
    cell: ({ task, experiment }) => (
      <>
        <b>{TASKS[task]}</b>
        <small>{experiment}</small>
      </>
    ),
  },
  {
    title: 'When',
    cell: (schedule) => (
      <>
        {cronInWords(schedule.cron) ?? schedule.cron} ({schedule.timeZone})
        {conditionsOf(schedule).map((condition) => (
          <small key={condition}>{condition}</small>
        ))}
      </>
    ),
  },
  {
    title: 'Next',
    cell: ({ nextRunAt }) =>
      nextRunAt ? <Ago at={nextRunAt} exact /> : <Badge label="Turned off" tone="plain" />,
  },
  {
    title: 'Last',
    cell: ({ lastRunAt, lastOutcome }) =>
      lastRunAt ? (
        <>
          <Ago at={lastRunAt} />
          <small className="brief">{lastOutcome ?? 'Under way'}</small>
        </>
      ) : (
        'Not yet'
      ),
  },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (schedule) => (
      <>
        <EditSchedule schedule={schedule} />
        <DeleteSchedule schedule={schedule} />
      </>
    ),
  },
];

export function SchedulesPage() {
  const schedules = api.useQuery('get', '/v1/schedules', WHOLE_LIST, { enabled: useMay('read') });
  return (
    <Page
      title="Schedules"
      lead="When models retrain and are checked for drift by themselves."
      actions={schedules.data && <AddSchedule />}
    >
      <div className="panel">
        <Loaded query={schedules}>
          {({ items }) =>
            items.length > 0 ? (
              <Table label="Schedules" stacks rows={items} keyOf={nameOf} columns={COLUMNS} />
            ) : (
              <Empty title="Nothing is scheduled">
                Add a schedule, such as a retrain each Monday: 0 8 * * 1.
              </Empty>
            )
          }
        </Loaded>
      </div>
    </Page>
  );
}

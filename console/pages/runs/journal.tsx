import type { Run } from '../../api/generated/schema';
import { count, duration } from '../../text/format';
import { BarList } from '../../ui/bar-list';
import { Disclosure } from '../../ui/disclosure';
import { Panel } from '../../ui/page';

/** What a run has done so far. */
export function Journal({ run: { rowCounts, timings, definition } }: { run: Run }) {
  return (
    <div className="columns">
      {rowCounts.length > 0 && (
        <Panel title="Flights left after each step">
          <BarList
            label="Flights left"
            format={count}
            bars={rowCounts.map(({ step, rows }) => ({ label: step, value: rows }))}
          />
        </Panel>
      )}
      <Panel title="Time and settings">
        <BarList
          label="Time taken"
          format={duration}
          bars={timings.map(({ step, seconds }) => ({
            label: step,
            value: seconds,
          }))}
        />
        <Disclosure summary="The experiment as it was run">
          <pre>{JSON.stringify(definition, null, 2)}</pre>
        </Disclosure>
      </Panel>
    </div>
  );
}

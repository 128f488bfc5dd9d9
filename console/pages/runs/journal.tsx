import type { Run } from '../../api/generated/schema';
import { count, duration, humanise } from '../../text/format';
import { BarList } from '../../ui/bar-list';
import { Disclosure } from '../../ui/disclosure';
import { Panel } from '../../ui/page';

const STEPS: Record<string, string | undefined> = {
  read: 'Read the history',
  features: 'Build features',
  validate: 'Validate',
  fit: 'Fit the model',
  holdout: 'Score the hold-out',
  store: 'Store the version',
};

/** What a run has done so far. */
export function Journal({ run: { rowCounts, timings, definition } }: { run: Run }) {
  return (
    <div className="columns">
      {rowCounts.length > 0 && (
        <Panel title="Flights left after each step">
          <BarList
            label="Flights left"
            format={count}
            bars={rowCounts.map(({ step, rows }) => ({ label: humanise(step), value: rows }))}
          />
        </Panel>
      )}
      <Panel title="Time and settings">
        <BarList
          label="Time taken"
          format={duration}
          bars={timings.map(({ step, seconds }) => ({
            label: STEPS[step] ?? humanise(step),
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

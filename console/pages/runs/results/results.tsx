import type { RunResult, Scores } from '../../../api/generated/schema';
import { CalibrationChart, PrecisionRecallChart, RocChart } from '../../../charts/curves';
import { count, percent } from '../../../text/format';
import { RUN_METRICS } from '../../../text/metrics';
import { period } from '../../../text/time';
import { MetricTable } from '../../../ui/metric-table';
import { Panel } from '../../../ui/page';
import { Confusion } from './confusion';
import { Importances } from './importances';
import { Search } from './search';
import { Slices } from './slices';

export function Results({ result, holdout }: { result: RunResult; holdout: Scores }) {
  const { from, to } = result.data.holdout;
  const lateShare = holdout.positives / holdout.rows;
  const curves = [{ name: 'This run', ...result }];
  return (
    <>
      <div className="columns">
        <Panel
          title="Hold-out scores"
          lead={`${count(holdout.rows)} unseen flights, ${period(from, to)}, ${percent(lateShare)} late. The baseline gives every flight the same chance.`}
        >
          <MetricTable
            label="Hold-out scores"
            metrics={RUN_METRICS}
            sides={[
              ['This run', holdout],
              ['Baseline', result.baseline],
            ]}
          />
        </Panel>
        <Importances importances={result.importances} />
      </div>
      <div className="columns">
        <RocChart of={curves} />
        <PrecisionRecallChart of={curves} lateShare={lateShare} />
        <CalibrationChart of={curves} />
        <Confusion matrix={holdout.confusion} threshold={result.decisionThreshold} />
      </div>
      <Search result={result} />
      <Slices slices={result.slices} />
    </>
  );
}

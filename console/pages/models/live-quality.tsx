import { api } from '../../api/client';
import type { DailyQuality, LiveQuality, ModelOverview } from '../../api/generated/schema';
import { Chart } from '../../charts/chart';
import { counted, percent } from '../../text/format';
import { QUALITY_METRICS } from '../../text/metrics';
import { shortDay } from '../../text/time';
import { Loaded } from '../../ui/loaded';
import { MetricTable } from '../../ui/metric-table';
import { Empty } from '../../ui/notice';
import { Panel } from '../../ui/page';

const DAYS = 30;
const REFRESH_MS = 300_000;

export function useLiveQuality(name: string) {
  const params = { path: { name }, query: { days: DAYS } };
  return api.useQuery('get', '/v1/models/{name}/quality', { params }, { refetchInterval: REFRESH_MS });
}

function DailyChart({ daily }: { daily: DailyQuality[] }) {
  return (
    <Chart
      title="Predicted and real share of late flights"
      figure={{
        x: { title: 'Day of departure (UTC)', categories: daily.map(({ day }) => shortDay(day)) },
        y: { title: 'Late flights', format: percent },
        series: [
          { name: 'Predicted', look: 'line', values: daily.map((day) => day.meanProbability) },
          { name: 'Real', look: 'line', values: daily.map((day) => day.positives / day.rows) },
        ],
      }}
    />
  );
}

function Figures({ model, quality }: { model: ModelOverview; quality: LiveQuality }) {
  const { realised, rows, daily, shadow } = quality;
  if (!realised) {
    return (
      <Empty
        title={
          rows > 0 ? `No outcomes yet for the ${counted(rows, 'flight')} asked about` : 'No predictions yet'
        }
      >
        Quality shows here once flights that callers asked about have landed, and their arrival times have
        been uploaded or sent to /v1/flights.
      </Empty>
    );
  }
  return (
    <>
      <div className="columns">
        <MetricTable
          label="Realised quality"
          metrics={QUALITY_METRICS}
          sides={[
            ['Hold-out', model.serving.summary.holdout],
            [`Live, ${counted(realised.rows, 'flight')}`, realised],
          ]}
        />
        <DailyChart daily={daily} />
      </div>
      {shadow?.shadow && (
        <>
          <h3>Against the shadow, on the same {counted(shadow.shadow.rows, 'flight')}</h3>
          <MetricTable
            label="Shadow quality"
            metrics={QUALITY_METRICS}
            sides={[
              [`Version ${quality.model.version}`, shadow.serving],
              [`Shadow, version ${shadow.version}`, shadow.shadow],
            ]}
          />
        </>
      )}
    </>
  );
}

export function LiveQualityPanel({ model }: { model: ModelOverview }) {
  return (
    <Panel
      title="Realised quality"
      lead={`Version ${model.servingVersion}'s predictions of the last ${DAYS} days against what happened.`}
    >
      <Loaded query={useLiveQuality(model.name)}>
        {(quality) => <Figures model={model} quality={quality} />}
      </Loaded>
    </Panel>
  );
}

import type { CalibrationBin, ThresholdPoint } from '../api/generated/schema';
import { percent } from '../text/format';
import { ChartPanel } from './chart-panel';
import type { Axis, PointFigure } from './figure';

type Series = PointFigure['series'][number];

const share = (title: string): Axis => ({ title, format: percent, range: [0, 1] });

const guide = (name: string, left: number, right: number): Series => ({
  name,
  look: 'guide',
  points: [
    [0, left],
    [1, right],
  ],
});

interface Curves {
  of: { name: string; curve: ThresholdPoint[] }[];
}

export function RocChart({ of }: Curves) {
  const series = of.map<Series>(({ name, curve }) => ({
    name,
    look: 'curve',
    points: curve.map((point) => [point.falsePositiveRate, point.recall]),
  }));
  return (
    <ChartPanel
      title="ROC curve"
      lead="Nearer the top left corner is better."
      figure={{
        x: share('On-time flights called late'),
        y: share('Late flights caught'),
        series: [...series, guide('Chance', 0, 1)],
      }}
    />
  );
}

export function PrecisionRecallChart({ of, lateShare }: Curves & { lateShare?: number }) {
  const series = of.map<Series>(({ name, curve }) => ({
    name,
    look: 'curve',
    points: curve.filter(({ recall }) => recall > 0).map((point) => [point.recall, point.precision]),
  }));
  return (
    <ChartPanel
      title="Precision and recall"
      lead="Nearer the top right corner is better."
      figure={{
        x: share('Late flights caught (recall)'),
        y: share('Calls that were right (precision)'),
        series: lateShare === undefined ? series : [...series, guide('Chance', lateShare, lateShare)],
      }}
    />
  );
}

export function CalibrationChart({ of }: { of: { name: string; calibration: CalibrationBin[] }[] }) {
  const series = of.map<Series>(({ name, calibration }) => ({
    name,
    look: 'line',
    points: calibration.filter(({ rows }) => rows > 0).map((bin) => [bin.meanProbability, bin.observedRate]),
  }));
  return (
    <ChartPanel
      title="Calibration"
      lead="On the diagonal, 30% means 3 flights in 10."
      figure={{
        x: share('Predicted chance'),
        y: share('Flights that were late'),
        series: [...series, guide('Perfect', 0, 1)],
      }}
    />
  );
}

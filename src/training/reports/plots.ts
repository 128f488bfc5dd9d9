import { createRequire } from 'node:module';
import type * as ECharts from 'echarts';
import { METRIC_NAMES, type Report } from './report.js';

type Option = ECharts.EChartsOption;
type Points = [number, number][];

export interface Plot {
  name: string;
  svg: string;
}

const [WIDTH, HEIGHT] = [520, 380];
const PLOTTED_IMPORTANCES = 20;
const COLOURS = ['#1f6fb2', '#e08a1e', '#3a9a5b', '#8a63b8'];
const GUIDE = {
  type: 'line',
  symbol: 'none',
  lineStyle: { color: '#999', type: 'dashed', width: 1 },
} as const;
const DIAGONAL: Points = [
  [0, 0],
  [1, 1],
];

function render(name: string, title: string, option: Option): Plot {
  // The one-file CommonJS build loads several times faster than the hundreds of ES modules.
  const echarts = createRequire(import.meta.url)('echarts') as typeof ECharts;
  const chart = echarts.init(null, null, { renderer: 'svg', ssr: true, width: WIDTH, height: HEIGHT });
  chart.setOption({
    animation: false,
    color: COLOURS,
    backgroundColor: '#fff',
    title: { text: title, left: 'center', top: 8, textStyle: { fontSize: 15 } },
    grid: { left: 64, right: 24, top: 48, bottom: 56 },
    ...option,
  });
  const svg = chart.renderToSVGString();
  chart.dispose();
  return { name, svg };
}

const axisName = (name: string, nameGap = 32) => ({ name, nameLocation: 'middle', nameGap }) as const;

function curve(x: string, y: string, points: Points, guide: Points, symbol = 'none'): Option {
  return {
    xAxis: { type: 'value', min: 0, max: 1, ...axisName(x) },
    yAxis: { type: 'value', min: 0, max: 1, ...axisName(y) },
    series: [
      { type: 'line', symbol, symbolSize: 7, data: points },
      { ...GUIDE, data: guide },
    ],
  };
}

function confusion({ holdout }: Report): Option {
  const { trueNegatives, falsePositives, falseNegatives, truePositives } = holdout.confusion;
  const counts = [trueNegatives, falsePositives, falseNegatives, truePositives];
  const data = ['On time', 'Delayed'];
  return {
    grid: { left: 100, right: 24, top: 48, bottom: 56 },
    xAxis: { type: 'category', data, ...axisName('Predicted') },
    yAxis: { type: 'category', data, inverse: true, ...axisName('Actual', 66) },
    visualMap: { show: false, min: 0, max: Math.max(...counts), inRange: { color: ['#eef5fb', '#7db4e0'] } },
    series: {
      type: 'heatmap',
      label: { show: true, fontSize: 18, color: '#111' },
      itemStyle: { borderColor: '#fff', borderWidth: 2 },
      data: counts.map((count, cell) => [cell % 2, Math.floor(cell / 2), count]),
    },
  };
}

function importances({ result }: Report): Option {
  const top = result.importances.slice(0, PLOTTED_IMPORTANCES);
  return {
    grid: { left: 230, right: 24, top: 40, bottom: 28 },
    xAxis: { type: 'value', splitNumber: 3 },
    yAxis: {
      type: 'category',
      inverse: true,
      data: top.map(({ feature }) => feature),
      axisLabel: { interval: 0, fontSize: 11 },
    },
    series: { type: 'bar', data: top.map(({ importance }) => importance) },
  };
}

function folds({ result }: Report): Option {
  const scores = result.crossValidation!.best.folds;
  return {
    legend: { bottom: 6 },
    xAxis: { type: 'category', data: scores.map((_, fold) => `Fold ${fold + 1}`) },
    yAxis: { type: 'value', min: 0, max: 1 },
    series: (['aucRoc', 'aucPr', 'accuracy', 'f1'] as const).map((metric) => ({
      type: 'bar',
      name: METRIC_NAMES[metric],
      data: scores.map((fold) => fold[metric]),
    })),
  };
}

export function plotsOf(report: Report): Plot[] {
  const { holdout, result } = report;
  const rate = holdout.positives / holdout.rows;
  const roc: Points = [
    [0, 0],
    ...result.curve.map((point): Points[0] => [point.falsePositiveRate, point.recall]),
  ];
  const pr: Points = result.curve.map(({ recall, precision }) => [recall, precision]);
  const bins: Points = result.calibration.map(({ meanProbability, observedRate }) => [
    meanProbability,
    observedRate,
  ]);
  const baseRate: Points = DIAGONAL.map(([recall]) => [recall, rate]);
  return [
    render('roc', 'ROC curve', curve('False positive rate', 'True positive rate', roc, DIAGONAL)),
    render('precision_recall', 'Precision and recall', curve('Recall', 'Precision', pr, baseRate)),
    render(
      'calibration',
      'Calibration',
      curve('Mean probability', 'Share delayed', bins, DIAGONAL, 'circle'),
    ),
    render('confusion_matrix', 'Confusion matrix', confusion(report)),
    render('importances', 'Most important features', importances(report)),
    ...(result.crossValidation ? [render('folds', 'Folds of the chosen settings', folds(report))] : []),
  ];
}

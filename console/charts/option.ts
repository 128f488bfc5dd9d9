import type { EChartsOption, SeriesOption } from 'echarts';
import { NONE } from '../text/format';
import { type Axis, type Figure, hasCategories } from './figure';

type Look = Figure['series'][number]['look'];

const LOOKS: Record<Look, SeriesOption> = {
  bar: { type: 'bar', barMaxWidth: 36, barGap: '8%', itemStyle: { borderRadius: [2, 2, 0, 0] } },
  stacked: { type: 'bar', barMaxWidth: 36, stack: 'all' },
  line: { type: 'line', symbol: 'circle', symbolSize: 7 },
  curve: { type: 'line', showSymbol: false, symbol: 'circle' },
  guide: {
    type: 'line',
    symbol: 'none',
    itemStyle: { opacity: 0 },
    lineStyle: { type: 'dashed', width: 1.5 },
    tooltip: { show: false },
    z: 1,
  },
};

/** ECharts' description of a figure, in the colours that the style sheet gives just now. */
export function optionOf(figure: Figure, style: CSSStyleDeclaration): EChartsOption {
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  const text = { color: colour('muted'), fontSize: 12 };
  const rule = { lineStyle: { color: colour('line') } };
  const titled = (name: string) =>
    ({
      name,
      nameLocation: 'middle',
      nameGap: 28,
      nameTextStyle: text,
      axisLine: rule,
      axisTick: { show: false },
    }) as const;
  const numeric = ({ title, format, tickFormat = format, range, wholeNumbers }: Axis) => ({
    ...titled(title),
    type: 'value' as const,
    ...(Array.isArray(range) ? { min: range[0], max: range[1] } : { scale: range === 'fit' }),
    minInterval: wholeNumbers ? 1 : undefined,
    splitLine: rule,
    axisLabel: { ...text, hideOverlap: true, formatter: (value: number) => tickFormat(value) },
    axisPointer: {
      label: { formatter: ({ value }: { value: unknown }) => `${title}: ${format(Number(value))}` },
    },
  });
  const hasLegend = figure.series.length > 1;

  return {
    animation: false,
    textStyle: { fontFamily: style.fontFamily },
    grid: {
      left: 4,
      right: 12,
      top: hasLegend ? 40 : 12,
      bottom: 4,
      outerBoundsMode: 'same',
      outerBoundsContain: 'all',
    },
    legend: { show: hasLegend, top: 0, textStyle: text, selectedMode: false, itemWidth: 18, itemHeight: 9 },
    // No formatter builds markup here: ECharts escapes names and values only in its own layout.
    tooltip: {
      trigger: 'axis',
      confine: true,
      backgroundColor: colour('surface'),
      borderColor: colour('line'),
      textStyle: { color: colour('text'), fontSize: 13 },
      valueFormatter: (value) => (typeof value === 'number' ? figure.y.format(value) : NONE),
    },
    xAxis: hasCategories(figure)
      ? {
          ...titled(figure.x.title),
          type: 'category',
          data: figure.x.categories,
          axisLabel: { ...text, hideOverlap: true, width: 110, overflow: 'truncate' },
        }
      : numeric(figure.x),
    yAxis: numeric(figure.y),
    series: figure.series.map(
      (series, place) =>
        ({
          ...LOOKS[series.look],
          name: series.name,
          color: colour(series.look === 'guide' ? 'muted' : `series-${(place % 3) + 1}`),
          data: 'values' in series ? series.values : series.points,
        }) as SeriesOption,
    ),
  };
}

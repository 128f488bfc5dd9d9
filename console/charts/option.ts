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

const LETTER_PIXELS = 6;
const Y_AXIS_PIXELS = 70;
const SLANTED_LABEL_PIXELS = 17;

/** Labels that do not fit side by side slant. Only when that fails too are some left out. */
function labelLayout(categories: string[], widthPixels: number) {
  const roomPixels = (widthPixels - Y_AXIS_PIXELS) / categories.length;
  if (categories.every(({ length }) => length * LETTER_PIXELS + 2 <= roomPixels)) return { interval: 0 };
  return roomPixels < SLANTED_LABEL_PIXELS ? { hideOverlap: true } : { interval: 0, rotate: 45 };
}

/** ECharts' description of a figure, in the colours that the style sheet gives just now. */
export function optionOf(figure: Figure, element: HTMLElement): EChartsOption {
  const style = getComputedStyle(element);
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
          axisLabel: {
            ...text,
            ...labelLayout(figure.x.categories, element.clientWidth),
            width: 110,
            overflow: 'truncate',
          },
        }
      : numeric(figure.x),
    yAxis: { ...numeric(figure.y), nameGap: 46 },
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

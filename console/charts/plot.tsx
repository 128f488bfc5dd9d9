import { BarChart, LineChart } from 'echarts/charts';
import { GridComponent, LegendPlainComponent, TooltipComponent } from 'echarts/components';
import { type ECharts, init, use as register } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import { useEffect, useRef } from 'react';
import type { Figure } from './figure';
import { optionOf } from './option';

register([BarChart, LineChart, GridComponent, LegendPlainComponent, TooltipComponent, SVGRenderer]);

export default function Plot({ figure }: { figure: Figure }) {
  const element = useRef<HTMLDivElement>(null);
  const chart = useRef<ECharts>(null);

  useEffect(() => {
    chart.current = init(element.current, null, { renderer: 'svg' });
    return () => chart.current?.dispose();
  }, []);

  useEffect(() => {
    const container = element.current!;
    function draw() {
      chart.current?.resize();
      chart.current?.setOption(optionOf(figure, container), true);
    }
    // The observer also calls once at the start.
    const observer = new ResizeObserver(draw);
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    observer.observe(container);
    scheme.addEventListener('change', draw);
    return () => {
      observer.disconnect();
      scheme.removeEventListener('change', draw);
    };
  }, [figure]);

  return <div ref={element} className="plot" />;
}

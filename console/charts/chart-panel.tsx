import type { ComponentProps } from 'react';
import { Panel } from '../ui/page';
import { Chart } from './chart';
import type { Figure } from './figure';

type ChartPanelProps = Omit<ComponentProps<typeof Panel>, 'children'> & { figure: Figure };

export function ChartPanel({ figure, ...panel }: ChartPanelProps) {
  return (
    <Panel {...panel}>
      <Chart title={panel.title} figure={figure} />
    </Panel>
  );
}

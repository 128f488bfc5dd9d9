import type { LeadSlice, NamedSlice, RunResult } from '../../../api/generated/schema';
import { Chart } from '../../../charts/chart';
import type { Figure } from '../../../charts/figure';
import { count, decimal, percent, score } from '../../../text/format';
import { Disclosure } from '../../../ui/disclosure';
import { metricColumns } from '../../../ui/metric-table';
import { Panel } from '../../../ui/page';
import { figure, Table } from '../../../ui/table';

const INPUTS: Record<LeadSlice['inputs'], string> = {
  all: 'All inputs',
  weather: 'Schedule and weather',
  schedule: 'Schedule only',
};

function leadFigure(slices: LeadSlice[]): Figure {
  const leads = [...new Set(slices.map(({ leadMinutes }) => leadMinutes))].sort((a, b) => a - b);
  const areaAt = (lead: number, inputs: string) =>
    slices.find((slice) => slice.leadMinutes === lead && slice.inputs === inputs)?.aucRoc ?? null;
  return {
    x: { title: 'Hours before departure', categories: leads.map((minutes) => decimal(minutes / 60)) },
    y: { title: 'ROC area', format: score, range: 'fit' },
    series: [...new Set(slices.map(({ inputs }) => inputs))].map((inputs) => ({
      name: INPUTS[inputs],
      look: 'line',
      values: leads.map((lead) => areaAt(lead, inputs)),
    })),
  };
}

function SliceTable({ by, slices }: { by: string; slices: NamedSlice[] }) {
  if (slices.length === 0) return null;
  return (
    <Disclosure summary={`Scores by ${by.toLowerCase()}`}>
      <Table<NamedSlice>
        label={`Scores by ${by.toLowerCase()}`}
        rows={slices}
        columns={[
          { title: by, cell: ({ name }) => name },
          figure('Flights', ({ rows }) => count(rows)),
          figure('Late', ({ positives, rows }) => percent(positives / rows)),
          ...metricColumns(['aucRoc', 'brier', 'calibrationError']),
        ]}
      />
    </Disclosure>
  );
}

export function Slices({ slices: { byLead, byAirport, byCarrier } }: Pick<RunResult, 'slices'>) {
  if (byLead.length + byAirport.length + byCarrier.length === 0) return null;
  return (
    <Panel
      title="Where it does well"
      lead="By how far ahead it is asked, which feeds it has, airport and airline."
    >
      {byLead.length > 0 && <Chart title="Quality by lead time" figure={leadFigure(byLead)} />}
      <SliceTable by="Origin" slices={byAirport} />
      <SliceTable by="Airline" slices={byCarrier} />
    </Panel>
  );
}

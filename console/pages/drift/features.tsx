import { useRef, useState } from 'react';
import type { FeatureDrift } from '../../api/generated/schema';
import { featureText } from '../../text/features';
import { decimal, percent, score } from '../../text/format';
import { Badge } from '../../ui/badge';
import { Facts } from '../../ui/facts';
import { Field } from '../../ui/field';
import { Empty } from '../../ui/notice';
import { Panel } from '../../ui/page';
import { Pager, usePaging } from '../../ui/paging';
import { figure, Table } from '../../ui/table';
import { DistributionChart } from './distribution';
import { DRIFT_STATUSES } from './status';

const URGENCY: FeatureDrift['status'][] = ['drift', 'watch', 'stable', 'ignored'];

function FeatureDetails({ feature }: { feature: FeatureDrift }) {
  const { name, status, mean, referenceMean, missingRate, referenceMissingRate, unseenRate, limit } = feature;
  const title = featureText(name);
  const [measure, distance] =
    feature.wasserstein === null
      ? ['Jensen-Shannon', feature.jensenShannon]
      : ['Wasserstein', feature.wasserstein];
  return (
    <Panel title={title} lead={<code>{name}</code>} actions={<Badge {...DRIFT_STATUSES[status]} />}>
      <DistributionChart title={title} distribution={feature} />
      <Facts
        facts={{
          ...(mean !== null && {
            Mean: `${decimal(mean)}, against ${decimal(referenceMean)} in the reference`,
          }),
          Missing: `${percent(missingRate)}, against ${percent(referenceMissingRate)} in the reference`,
          ...(unseenRate > 0 && { 'New values': percent(unseenRate) }),
          [`${measure} distance`]:
            score(distance) + (limit === null ? '' : `; a shift begins at ${score(limit)}`),
          'Stability index (PSI)': score(feature.psi),
        }}
      />
    </Panel>
  );
}

export function Features({ features }: { features: FeatureDrift[] }) {
  const ranked = features.toSorted((a, b) => URGENCY.indexOf(a.status) - URGENCY.indexOf(b.status));
  const [shown, setShown] = useState(ranked[0]!);
  const [search, setSearch] = useState('');
  const paging = usePaging(10);
  const details = useRef<HTMLDivElement>(null);
  const matching = ranked.filter(({ name }) => `${name} ${featureText(name)}`.toLowerCase().includes(search));

  function show(feature: FeatureDrift) {
    setShown(feature);
    details.current?.scrollIntoView({ block: 'nearest' });
  }
  function find(text: string) {
    setSearch(text.trim().toLowerCase());
    paging.setOffset(0);
  }
  const chooser = (feature: FeatureDrift) => (
    <button className="link" aria-pressed={feature.name === shown.name} onClick={() => show(feature)}>
      {featureText(feature.name)}
    </button>
  );

  return (
    <div className="columns">
      <Panel title="Inputs" lead="Those that moved come first. Choose one to see its distribution.">
        <Field
          label="Find an input"
          name="search"
          type="search"
          onChange={({ target }) => find(target.value)}
        />
        {matching.length === 0 ? (
          <Empty title="No input matches">Try fewer letters.</Empty>
        ) : (
          <Table<FeatureDrift>
            label="Inputs"
            rows={paging.slice(matching)}
            isMarked={({ name }) => name === shown.name}
            columns={[
              { title: 'Input', cell: chooser },
              { title: 'Verdict', cell: ({ status }) => <Badge {...DRIFT_STATUSES[status]} /> },
              figure('Importance', ({ importance }) => percent(importance)),
            ]}
          />
        )}
        <Pager paging={paging} total={matching.length} />
      </Panel>
      <div ref={details} className="columns">
        <FeatureDetails feature={shown} />
      </div>
    </div>
  );
}

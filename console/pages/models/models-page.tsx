import type { ModelOverview } from '../../api/generated/schema';
import { score } from '../../text/format';
import { targetText } from '../../text/target';
import { Badge } from '../../ui/badge';
import { Loaded } from '../../ui/loaded';
import { Page } from '../../ui/page';
import { type Column, figure, Table } from '../../ui/table';
import { Ago } from '../../ui/time';
import { ModelLink, NoModel, useModels } from './model-list';

const COLUMNS: Column<ModelOverview>[] = [
  { title: 'Model', cell: ({ name }) => <ModelLink name={name} /> },
  {
    title: 'Serving',
    cell: ({ servingVersion, pinned, shadowVersion }) => (
      <>
        Version {servingVersion} {pinned && <Badge label="Pinned" tone="warn" />}{' '}
        {shadowVersion && <Badge label={`Shadowed by ${shadowVersion}`} tone="info" />}
      </>
    ),
  },
  { title: 'Predicts', cell: ({ serving }) => targetText(serving.summary.target) },
  figure('Hold-out ROC area', ({ serving }) => score(serving.summary.holdout?.aucRoc)),
  { title: 'Put into service', cell: ({ servingSince }) => <Ago at={servingSince} /> },
];

function Models() {
  return (
    <div className="panel">
      <Loaded query={useModels()}>
        {({ items }) =>
          items.length > 0 ? <Table label="Models" stacks rows={items} columns={COLUMNS} /> : <NoModel />
        }
      </Loaded>
    </div>
  );
}

export function ModelsPage() {
  return (
    <Page
      title="Models"
      lead="Each experiment has one model. Open it to see its versions, promote one or roll back."
    >
      <Models />
    </Page>
  );
}

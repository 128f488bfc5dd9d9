import type { ModelOverview } from '../../api/generated/schema';
import { count } from '../../text/format';
import { targetText } from '../../text/target';
import { period } from '../../text/time';
import { Facts } from '../../ui/facts';
import { Ago } from '../../ui/time';
import { ModelLink } from './model-list';

export function ServingFacts({ model }: { model: ModelOverview }) {
  const { summary } = model.serving;
  return (
    <Facts
      facts={{
        Model: <ModelLink name={model.name} version={model.servingVersion} />,
        Predicts: targetText(summary.target),
        'Put into service': <Ago at={model.servingSince} />,
        'Learnt from': `${count(summary.trainedRows)} flights, ${period(summary.trainedFrom, summary.trainedTo)}`,
        Inputs: summary.groups.join(', '),
        Promotion: model.pinned
          ? 'Pinned: new versions wait for you'
          : 'Automatic, unless a new version does worse',
        Shadow: model.shadowVersion ? `Version ${model.shadowVersion} also scores each request` : 'None',
      }}
    />
  );
}

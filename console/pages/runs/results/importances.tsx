import type { FeatureImportance } from '../../../api/generated/schema';
import { featureText } from '../../../text/features';
import { percent, signedScore } from '../../../text/format';
import { BarList } from '../../../ui/bar-list';
import { Panel } from '../../../ui/page';
import { Pager, usePaging } from '../../../ui/paging';

function barOf({ feature, importance, coefficient }: FeatureImportance) {
  const label = (
    <span title={feature}>
      {featureText(feature)}
      {coefficient !== undefined && <span className="muted"> (coefficient {signedScore(coefficient)})</span>}
    </span>
  );
  return { label, value: importance };
}

export function Importances({ importances }: { importances: FeatureImportance[] }) {
  const paging = usePaging(18);
  const ranked = importances.toSorted((a, b) => b.importance - a.importance);
  return (
    <Panel title="Importances" lead="Each input's share of what the model relies on.">
      <BarList
        label="Importances"
        format={percent}
        full={ranked[0]?.importance || 1}
        bars={paging.slice(ranked).map(barOf)}
      />
      <Pager paging={paging} total={ranked.length} />
    </Panel>
  );
}

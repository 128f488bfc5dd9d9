import type { ConfusionMatrix } from '../../../api/generated/schema';
import type { Tone } from '../../../ui/badge';
import { count, percent } from '../../../text/format';
import { Panel } from '../../../ui/page';

function Cell({
  flights,
  others,
  words,
  tone,
}: {
  flights: number;
  others: number;
  words: string;
  tone: Tone;
}) {
  return (
    <td className={tone}>
      {count(flights)}
      <small>
        {percent(flights / (flights + others || 1))} {words}
      </small>
    </td>
  );
}

export function Confusion({ matrix, threshold }: { matrix: ConfusionMatrix; threshold: number }) {
  const { truePositives, falseNegatives, falsePositives, trueNegatives } = matrix;
  return (
    <Panel
      title="Confusion matrix"
      lead={`A flight is called late from a chance of ${percent(threshold)}. Shares are of each row.`}
    >
      <table className="confusion" aria-label="Confusion matrix">
        <thead>
          <tr>
            <td />
            <th scope="col">Called late</th>
            <th scope="col">Called on time</th>
          </tr>
        </thead>
        <tbody>
          <tr>
            <th scope="row">Was late</th>
            <Cell flights={truePositives} others={falseNegatives} words="caught" tone="info" />
            <Cell flights={falseNegatives} others={truePositives} words="missed" tone="plain" />
          </tr>
          <tr>
            <th scope="row">Was on time</th>
            <Cell flights={falsePositives} others={trueNegatives} words="false alarms" tone="plain" />
            <Cell flights={trueNegatives} others={falsePositives} words="cleared" tone="info" />
          </tr>
        </tbody>
      </table>
    </Panel>
  );
}

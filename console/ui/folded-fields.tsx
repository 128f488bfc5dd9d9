import type { ReactNode } from 'react';
import { Badge } from './badge';

interface FoldedFieldsProps {
  summary: string;
  /** Names what is filled in, since it is sent with the form even while it is out of sight. */
  inUse: (string | false)[];
  children: ReactNode;
}

export function FoldedFields({ summary, inUse, children }: FoldedFieldsProps) {
  return (
    <details>
      <summary>
        {summary}
        {inUse
          .filter((label) => label !== false)
          .map((label) => (
            <span key={label}>
              {' '}
              <Badge label={label} tone="info" />
            </span>
          ))}
      </summary>
      {children}
    </details>
  );
}

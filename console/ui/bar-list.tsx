import type { ReactNode } from 'react';

interface Bar {
  label: ReactNode;
  value: number;
}

interface BarListProps {
  label: string;
  bars: Bar[];
  format: (value: number) => string;
  /** The value of a full bar; by default the largest. */
  full?: number;
  /** Bars grow both ways from the middle. */
  signed?: boolean;
}

/** Bars for long labels, which wrap here as they cannot on a chart's axis. */
export function BarList({ label, bars, format, full, signed }: BarListProps) {
  const largest = full ?? (Math.max(...bars.map(({ value }) => Math.abs(value))) || 1);
  return (
    <ul className={signed ? 'bars signed' : 'bars'} aria-label={label}>
      {bars.map((bar, place) => (
        <li key={place}>
          <span>{bar.label}</span>
          <span className="track">
            <span
              className={bar.value < 0 ? 'negative' : 'positive'}
              style={{
                width: `${((signed ? 50 : 100) * Math.min(Math.abs(bar.value), largest)) / largest}%`,
              }}
            />
          </span>
          <span className="figure">{format(bar.value)}</span>
        </li>
      ))}
    </ul>
  );
}

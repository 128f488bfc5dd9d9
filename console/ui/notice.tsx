import type { ReactNode } from 'react';
import type { Scope } from '../app/session';
import type { Tone } from './badge';

interface NoticeProps {
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}

export function Notice({ tone = 'info', action, children }: NoticeProps) {
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      <div>{children}</div>
      {action}
    </div>
  );
}

export function Notes({ notes, tone }: { notes: string[]; tone?: Tone }) {
  if (notes.length === 0) return null;
  return (
    <Notice tone={tone}>
      <ul className="lines">
        {notes.map((note, place) => (
          <li key={place}>{note}</li>
        ))}
      </ul>
    </Notice>
  );
}

/** Says what is missing, and in `children` what to do about it. */
export function Empty({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="empty">
      <b>{title}</b>
      <p>{children}</p>
    </div>
  );
}

export function Forbidden({ scope }: { scope: Scope }) {
  return (
    <Notice tone="warn">
      Your key lacks the <b>{scope}</b> scope, which this needs. Sign out and use another key, or ask an
      administrator for one.
    </Notice>
  );
}

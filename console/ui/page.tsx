import { type ReactNode, useId } from 'react';
import { Link } from 'wouter';
import { type Scope, useMay } from '../app/session';
import { Forbidden } from './notice';

interface PageProps {
  title: string;
  lead?: ReactNode;
  parent?: { href: string; label: string };
  actions?: ReactNode;
  /** The scope without which nothing here can be shown. */
  needs?: Scope | null;
  children: ReactNode;
}

export function Page({ title, lead, parent, actions, needs = 'read', children }: PageProps) {
  const allowed = useMay(needs ?? 'read') || needs === null;
  return (
    <>
      <title>{`${title} · Flightcast`}</title>
      <div className="heading">
        <div>
          {parent && <Link href={parent.href}>← {parent.label}</Link>}
          <h1>{title}</h1>
          {lead && <p className="muted">{lead}</p>}
        </div>
        {allowed && actions && <div className="actions">{actions}</div>}
      </div>
      {allowed ? children : <Forbidden scope={needs} />}
    </>
  );
}

interface PanelProps {
  title: string;
  lead?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Panel({ title, lead, actions, children }: PanelProps) {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id}>
      <div className="heading">
        <div>
          <h2 id={id}>{title}</h2>
          {lead && <p className="muted">{lead}</p>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

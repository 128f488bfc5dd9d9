import { useEffect, useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { queryClient, SESSION_QUERY } from '../api/client';
import { forgetKey } from '../api/key';
import { useOpenAlerts } from '../pages/alerts/open-alerts';
import { Announcements } from '../ui/announcements';
import { Brand } from './brand';
import { CrashGuard } from './crash-guard';
import { Routes } from './routes';
import { useSession } from './session';

const SECTIONS = {
  '': 'Overview',
  try: 'Try a flight',
  runs: 'Runs',
  models: 'Models',
  drift: 'Drift',
  data: 'Data',
  schedules: 'Schedules',
  alerts: 'Alerts',
};

function signOut(): void {
  forgetKey();
  void queryClient.resetQueries({ queryKey: SESSION_QUERY });
}

function Navigation({ path }: { path: string }) {
  const openAlerts = useOpenAlerts().data?.total;
  return (
    <nav aria-label="Sections">
      {Object.entries(SECTIONS).map(([section, label]) => (
        <Link
          key={section}
          href={`/${section}`}
          aria-current={path.split('/')[1] === section ? 'page' : undefined}
        >
          {label}
          {section === 'alerts' && !!openAlerts && (
            <span className="count">
              {openAlerts}
              <span className="unseen"> open</span>
            </span>
          )}
        </Link>
      ))}
    </nav>
  );
}

export function Shell() {
  const { name, scopes, keysRequired } = useSession();
  const [path] = useLocation();
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);

  // As after a real page load, the keyboard and screen readers start from the top of the new page.
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  return (
    <div className="shell">
      <header>
        <button className="skip" onClick={() => main.current?.focus()}>
          Skip to content
        </button>
        <Brand />
        <Navigation path={path} />
        <div className="account">
          <a href="/docs">API reference</a>
          {keysRequired && (
            <>
              <span className="caller">
                <b>{name}</b> {scopes.includes('admin') ? 'may do everything' : `may ${scopes.join(', ')}`}
              </span>
              <button onClick={signOut}>Sign out</button>
            </>
          )}
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <CrashGuard key={path}>
          <Routes />
        </CrashGuard>
      </main>
      <Announcements />
    </div>
  );
}

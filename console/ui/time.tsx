import { useEffect, useState } from 'react';
import { dayAndTime, relative } from '../text/time';

const TICK_MS = 30_000;

/** "5 minutes ago", kept current, with the exact time on hover or with `exact` below it. */
export function Ago({ at, exact }: { at: string; exact?: boolean }) {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <time dateTime={at} title={dayAndTime(at)}>
      {relative(at, now)}
      {exact && <small>{dayAndTime(at)}</small>}
    </time>
  );
}

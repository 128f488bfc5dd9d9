import { useSyncExternalStore } from 'react';

const SHOWN_MS = 6000;
const changes = new EventTarget();
let message = '';
let timer: ReturnType<typeof setTimeout> | undefined;

function show(text: string): void {
  message = text;
  changes.dispatchEvent(new Event('change'));
}

/** Tells everyone, screen readers included, how an action ended. */
export function announce(text: string): void {
  clearTimeout(timer);
  show(text);
  timer = setTimeout(show, SHOWN_MS, '');
}

function subscribe(listener: () => void) {
  changes.addEventListener('change', listener);
  return () => changes.removeEventListener('change', listener);
}

export function Announcements() {
  const text = useSyncExternalStore(subscribe, () => message);
  return (
    <div className="announcements" role="status">
      {text && <p>{text}</p>}
    </div>
  );
}

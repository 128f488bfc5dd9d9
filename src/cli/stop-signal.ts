/** A terminal and npm both pass on one Ctrl-C, so a repeat only counts after this long. */
const ECHO_MS = 1000;
const PARENT_CHECK_MS = 200;

let firstAskedAt: number | undefined;

/** Resolves when the process is asked to stop. Asking again ends it at once. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    const onSignal = () => {
      firstAskedAt ??= performance.now();
      if (performance.now() - firstAskedAt > ECHO_MS) process.exit(1);
      resolve();
    };
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  });
}

/** npm hands a signal to its shell, and some shells die of it without passing it on. */
export function stopWithNpm(): void {
  if (!['start', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) return;
  const parent = process.ppid;
  setInterval(() => {
    if (process.ppid !== parent && firstAskedAt === undefined) process.kill(process.pid, 'SIGTERM');
  }, PARENT_CHECK_MS).unref();
}

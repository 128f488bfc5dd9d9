import { fork } from 'node:child_process';
import os from 'node:os';
import { messageOf } from '../../platform/errors.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import type { Failure, Order, Report } from './messages.js';

const NICENESS = 10;

function lowerPriority(pid: number): void {
  try {
    os.setPriority(pid, Math.min(os.constants.priority.PRIORITY_LOW, os.getPriority() + NICENESS));
  } catch {
    // A sandbox may forbid it, and training works all the same.
  }
}

/** Carries out a task in a process of its own, so that it can neither stall nor crash this one. */
export function inTrainingProcess(
  order: Order,
  signal: AbortSignal,
  onJournal: (journal: JournalEntries) => void = () => undefined,
): Promise<Failure | undefined> {
  const child = fork(new URL('child.js', import.meta.url), [String(process.pid)], {
    // Building features makes many short-lived objects.
    execArgv: ['--max-semi-space-size=32'],
    stdio: ['ignore', 2, 2, 'ipc'],
    signal,
    killSignal: 'SIGKILL',
  });
  return new Promise((resolve) => {
    let ending: { failure?: Failure } | undefined;
    child.on('message', (report: Report) =>
      'journal' in report ? onJournal(report.journal) : (ending = report),
    );
    child.on('error', (error) => {
      if (child.pid === undefined) resolve({ kind: 'accident', message: messageOf(error) });
    });
    child.on('close', (exitCode, killedBy) => {
      const hint = killedBy === 'SIGKILL' || killedBy === 'SIGABRT' ? ', perhaps for want of memory' : '';
      const message = `The training process ended with ${killedBy ?? `exit code ${exitCode}`}${hint}`;
      resolve(ending ? ending.failure : { kind: 'accident', message });
    });
    if (child.pid === undefined) return;
    lowerPriority(child.pid);
    child.send(order);
  });
}

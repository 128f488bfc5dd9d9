import { type ChildProcess, fork } from 'node:child_process';
import os from 'node:os';
import { messageOf } from '../../platform/errors.js';
import type { JournalEntries } from '../runs/journal.dto.js';
import type { Task, TaskFailure, TaskMessage, TaskRequest } from './messages.js';

const NICENESS = 10;

function lowerPriority(pid: number): void {
  try {
    os.setPriority(pid, Math.min(os.constants.priority.PRIORITY_LOW, os.getPriority() + NICENESS));
  } catch {
    // A sandbox may forbid it, and training works all the same.
  }
}

/** A child process that performs tasks one after another, so that they can neither stall nor crash this one. */
export class TrainingProcess {
  isAlive = true;
  private readonly child: ChildProcess;
  /** Resolves once the process has ended, with the failure of a task that this cuts short. */
  private readonly ended: Promise<TaskFailure>;

  constructor(private readonly databaseUrl: string) {
    const child = (this.child = fork(new URL('child.js', import.meta.url), [String(process.pid)], {
      // Building features makes many short-lived objects.
      execArgv: ['--max-semi-space-size=32'],
      stdio: ['ignore', 2, 2, 'ipc'],
    }));
    this.ended = new Promise<TaskFailure>((resolve) => {
      child.on('error', (error) => {
        if (child.pid === undefined) resolve({ kind: 'transient', message: messageOf(error) });
      });
      child.on('close', (exitCode, killedBy) => {
        const hint = killedBy === 'SIGKILL' || killedBy === 'SIGABRT' ? ', perhaps for want of memory' : '';
        const message = `The training process ended with ${killedBy ?? `exit code ${exitCode}`}${hint}`;
        resolve({ kind: 'transient', message });
      });
    }).finally(() => (this.isAlive = false));
    if (child.pid !== undefined) lowerPriority(child.pid);
  }

  /** Resolves with why the task did not succeed, if it did not. The signal kills the process. */
  async perform(
    task: Task,
    signal: AbortSignal,
    onJournal?: (journal: JournalEntries) => void,
  ): Promise<TaskFailure | undefined> {
    const { child, databaseUrl } = this;
    const kill = () => this.kill();
    const reported = new Promise<TaskFailure | undefined>((resolve) =>
      child.on('message', (message: TaskMessage) =>
        'journal' in message ? onJournal?.(message.journal) : resolve(message.failure),
      ),
    );
    signal.addEventListener('abort', kill);
    if (signal.aborted) kill();
    else if (child.pid !== undefined) child.send({ task, databaseUrl } satisfies TaskRequest);
    return Promise.race([reported, this.ended]).finally(() => {
      signal.removeEventListener('abort', kill);
      child.removeAllListeners('message');
    });
  }

  kill(): void {
    this.isAlive = false;
    this.child.kill('SIGKILL');
  }
}

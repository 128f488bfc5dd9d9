import Table from 'cli-table3';
import type { Command } from 'commander';

/** Prints a command's result on stdout: as JSON with `--json`, otherwise as `describe` words it. */
export function printResult<Result>(
  command: Command,
  result: Result,
  describe: (result: Result) => string,
): void {
  const { json } = command.optsWithGlobals<{ json?: boolean }>();
  console.log(json ? JSON.stringify(result, null, 2) : printable(describe(result)));
}

/** Control characters in users' text must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

export function formatTable(head: string[], rows: (string | number | null | undefined)[][]): string {
  const table = new Table({ head, style: { head: [], border: [], compact: true } });
  table.push(...rows.map((row) => row.map((cell) => cell ?? '')));
  return table.toString();
}

const PIPED_PROGRESS_PAUSE_MS = 3000;
let lastProgress = { step: '', at: 0 };

/** Shows progress on stderr: one line a step, rewritten in a terminal and repeated now and then in a pipe. */
export function showProgress(step: string, detail = ''): void {
  const line = printable(`${step}${detail && `: ${detail}`}`);
  const isSameStep = step === lastProgress.step;
  if (process.stderr.isTTY) {
    process.stderr.write(`${isSameStep ? '\x1b[F\x1b[K' : ''}${line.slice(0, process.stderr.columns - 1)}\n`);
  } else if (isSameStep && performance.now() - lastProgress.at < PIPED_PROGRESS_PAUSE_MS) {
    return;
  } else {
    process.stderr.write(`${line}\n`);
  }
  lastProgress = { step, at: performance.now() };
}

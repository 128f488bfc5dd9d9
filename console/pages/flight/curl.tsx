import { useRef } from 'react';
import type { PredictionRequest } from '../../api/generated/schema';
import { useSession } from '../../app/session';
import { announce } from '../../ui/announcements';
import { Panel } from '../../ui/page';

/** For a POSIX shell, where nothing between single quotes is special. */
const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

function curlLine(request: PredictionRequest, keysRequired: boolean): string {
  // On one line, with spaces where it can wrap.
  const json = JSON.stringify(request, null, 1).replace(/\n */g, ' ');
  return [
    `curl ${quoted(`${location.origin}/v1/predictions`)}`,
    ...(keysRequired ? ['-H "Authorization: Bearer $FLIGHTCAST_KEY"'] : []),
    `-H ${quoted('Content-Type: application/json')}`,
    `-d ${quoted(json)}`,
  ].join(' \\\n  ');
}

export function Curl({ request }: { request: PredictionRequest }) {
  const { keysRequired } = useSession();
  const block = useRef<HTMLPreElement>(null);
  const line = curlLine(request, keysRequired);

  async function copy() {
    try {
      await navigator.clipboard.writeText(line);
      announce('Copied.');
    } catch {
      // Browsers offer no clipboard to a page served by plain HTTP from another machine.
      getSelection()?.selectAllChildren(block.current!);
      announce('The command is selected. Copy it with Ctrl+C or ⌘C.');
    }
  }

  return (
    <Panel
      title="The same request with curl"
      lead={keysRequired && 'Set FLIGHTCAST_KEY to your key first.'}
      actions={<button onClick={() => void copy()}>Copy</button>}
    >
      <pre ref={block}>{line}</pre>
    </Panel>
  );
}

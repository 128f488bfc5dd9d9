import { QuickAction } from './action';
import type { ButtonProps } from './dialog';

const KEPT_MS = 60_000;

interface DownloadProps extends ButtonProps {
  fileName: string;
  read: () => Promise<{ data?: Blob }>;
}

/** A plain link cannot carry the key, so the file is fetched and then handed to the browser. */
export function Download({ fileName, read, ...button }: DownloadProps) {
  async function save() {
    const { data = '' } = await read();
    // Without its own type, a page among the files can never open under the console's origin.
    const href = URL.createObjectURL(new Blob([data], { type: 'application/octet-stream' }));
    Object.assign(document.createElement('a'), { href, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
    return `Downloaded ${fileName}.`;
  }
  return <QuickAction {...button} needs="read" perform={save} />;
}

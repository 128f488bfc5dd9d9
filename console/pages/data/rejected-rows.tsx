import { useQuery } from '@tanstack/react-query';
import { client, ONCE } from '../../api/client';
import type { ImportedFile } from '../../api/generated/schema';
import { count, counted } from '../../text/format';
import { DialogButton } from '../../ui/dialog';
import { Download } from '../../ui/download';
import { Loaded } from '../../ui/loaded';
import { type Column, Table } from '../../ui/table';

const SHOWN_ROWS = 20;

type Rejection = Record<'line' | 'reason' | 'text', string>;

const COLUMNS: Column<Rejection>[] = [
  { title: 'Line', cell: ({ line }) => line },
  { title: 'Reason', kind: 'prose', cell: ({ reason }) => reason },
  { title: 'Row', kind: 'prose', cell: ({ text }) => <code>{text}</code> },
];

const readCsv = (id: number) =>
  client.GET('/v1/imports/{id}/rejected', { params: { path: { id } }, parseAs: 'blob' });

async function firstRejections(id: number): Promise<Rejection[]> {
  const [{ parse }, { data }] = await Promise.all([import('csv-parse/browser/esm/sync'), readCsv(id)]);
  return parse<Rejection>(await data!.text(), { columns: true, to: SHOWN_ROWS });
}

function Preview({
  file: { id, status, rejected, rereadAt },
  close,
}: {
  file: ImportedFile;
  close: () => void;
}) {
  const rejections = useQuery({
    queryKey: ['rejections', id, rereadAt],
    queryFn: () => firstRejections(id),
    ...ONCE,
  });
  return (
    <div className="stack">
      <p>
        {rejected > SHOWN_ROWS && `These are the first ${SHOWN_ROWS} of ${count(rejected)}. `}
        {status === 'refused'
          ? 'Nothing of this file is stored, and only its first rejected rows are kept. Mend it and upload it again.'
          : 'Mend the rows and upload the file again: its other rows will not be stored twice.'}
      </p>
      <div className="actions">
        <button onClick={close}>Close</button>
        <Download
          label="Download as CSV"
          look="primary"
          fileName={`import-${id}-rejected.csv`}
          read={() => readCsv(id)}
        />
      </div>
      <Loaded query={rejections}>
        {(rows) => <Table label="Rejected rows" stacks rows={rows} columns={COLUMNS} />}
      </Loaded>
    </div>
  );
}

export function RejectedRows({ file }: { file: ImportedFile }) {
  return (
    <DialogButton
      label={`See ${counted(file.rejected, 'row')}`}
      subject={`of ${file.name}`}
      title={`Rejected rows of ${file.name}`}
      isWide
    >
      {(close) => <Preview file={file} close={close} />}
    </DialogButton>
  );
}

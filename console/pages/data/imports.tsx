import { api, client } from '../../api/client';
import type { ImportedFile } from '../../api/generated/schema';
import { bytes, count, counted } from '../../text/format';
import { Action } from '../../ui/action';
import { Badge } from '../../ui/badge';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Panel } from '../../ui/page';
import { PAGED, Pager, usePaging } from '../../ui/paging';
import { type Column, figure, Table } from '../../ui/table';
import { Ago } from '../../ui/time';
import { RejectedRows } from './rejected-rows';

const KINDS: Record<NonNullable<ImportedFile['kind']>, string> = {
  flights: 'Flights',
  observations: 'Weather reports',
  forecasts: 'Forecasts',
  reference: 'Reference table',
};

function FileNotes({ name, sizeBytes, error, warnings }: ImportedFile) {
  return (
    <>
      {name} {sizeBytes !== null && <span className="muted">· {bytes(sizeBytes)}</span>}
      {error && <small className="toned bad">{error}</small>}
      {warnings.map((warning, place) => (
        <small key={place}>{warning}</small>
      ))}
    </>
  );
}

function Undo({ id, name, kind }: ImportedFile) {
  async function undo() {
    await client.DELETE('/v1/imports/{id}', { params: { path: { id } } });
    return `Undid the import of ${name}.`;
  }
  return (
    <Action label="Undo" subject={name} look="danger" title={`Undo the import of ${name}?`} perform={undo}>
      <p>
        {kind === 'flights'
          ? 'Flights will be as if this file had never come. What other files and the feed said of them stays.'
          : 'The reports that this file added will be deleted.'}{' '}
        Models that were trained on them do not change. You can upload the file again.
      </p>
    </Action>
  );
}

const COLUMNS: Column<ImportedFile>[] = [
  { title: 'File', kind: 'prose', cell: (file) => <FileNotes {...file} /> },
  {
    title: 'Holds',
    cell: ({ status, kind }) =>
      status === 'refused' ? <Badge label="Refused" tone="bad" /> : kind && KINDS[kind],
  },
  figure('Stored', ({ stored }) => count(stored)),
  figure('Already known', ({ duplicates }) => count(duplicates)),
  figure('Rejected', (file) => (file.rejected > 0 ? <RejectedRows file={file} /> : count(file.rejected))),
  { title: 'When', cell: ({ importedAt }) => <Ago at={importedAt} /> },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (file) => file.status === 'imported' && file.kind !== 'reference' && <Undo {...file} />,
  },
];

function ReadAgain() {
  async function replay() {
    const { files } = (await client.POST('/v1/imports/replay')).data!;
    const refused = files.filter(({ status }) => status === 'refused').length;
    const done = `Read ${counted(files.length, 'file')} again`;
    return refused > 0 ? `${done}, and refused ${count(refused)}. The list says why.` : `${done}.`;
  }
  return (
    <Action label="Read again" title="Read all imported files again?" needs="ingest" perform={replay}>
      <p>
        Do this after uploading a reference table, to store the rows that were rejected for an unknown airport
        or station. It takes about as long as the imports did.
      </p>
    </Action>
  );
}

export function Imports() {
  const paging = usePaging(10);
  const imports = api.useQuery('get', '/v1/imports', { params: { query: paging.query } }, PAGED);
  return (
    <Panel title="Imported files" actions={!!imports.data?.total && <ReadAgain />}>
      <Loaded query={imports}>
        {({ items, total }) => (
          <>
            {total === 0 ? (
              <Empty title="Nothing has been imported">
                Upload files above, or run <code>flightcast download</code> to get US flights and weather.
              </Empty>
            ) : (
              <Table label="Imported files" stacks rows={items} keyOf={({ id }) => id} columns={COLUMNS} />
            )}
            <Pager paging={paging} total={total} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

import { api, client, ONCE, WHOLE_LIST } from '../../api/client';
import { bytes } from '../../text/format';
import { Download } from '../../ui/download';
import { Loaded } from '../../ui/loaded';
import { Panel } from '../../ui/page';

export function Files({ id }: { id: number }) {
  const files = api.useQuery(
    'get',
    '/v1/runs/{id}/artifacts',
    { params: { path: { id }, ...WHOLE_LIST.params } },
    ONCE,
  );
  const read = (name: string) =>
    client.GET('/v1/runs/{id}/artifacts/{name}', { params: { path: { id, name } }, parseAs: 'blob' });
  return (
    <Panel title="Files" lead="report.html holds the results on one page, to pass on.">
      <Loaded query={files}>
        {({ items }) => (
          <ul className="files">
            {items.map((file) => (
              <li key={file.name}>
                <Download label={file.name} look="link" fileName={file.name} read={() => read(file.name)} />{' '}
                <span className="muted">{bytes(file.bytes)}</span>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}

import { Link } from 'wouter';
import { useMay } from '../../app/session';
import { Forbidden } from '../../ui/notice';
import { Page, Panel } from '../../ui/page';
import { Coverage } from './coverage';
import { Imports } from './imports';
import { Upload } from './upload';

export function DataPage() {
  const mayRead = useMay('read');
  const mayIngest = useMay('ingest');
  return (
    <Page
      title="Data"
      lead="The flights and weather that models learn from."
      needs={mayIngest ? 'ingest' : 'read'}
      actions={
        mayRead && (
          <Link href="/data/profile" className="button">
            See the profile
          </Link>
        )
      }
    >
      <Panel
        title="Upload"
        lead="Flights, weather and reference tables as their publishers give them: CSV, Excel, Parquet or raw reports, zipped or not."
      >
        {mayIngest ? <Upload /> : <Forbidden scope="ingest" />}
      </Panel>
      {mayRead && <Imports />}
      {mayRead && <Coverage />}
    </Page>
  );
}

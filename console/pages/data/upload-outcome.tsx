import type { ImportedFile, ImportResult, RejectedRow } from '../../api/generated/schema';
import { count, counted } from '../../text/format';
import type { Tone } from '../../ui/badge';
import { Notice } from '../../ui/notice';

function toneOf({ status, rejected, warnings }: ImportedFile): Tone {
  if (status === 'refused') return 'bad';
  return rejected > 0 || warnings.length > 0 ? 'warn' : 'good';
}

function FileOutcome({ file, rejections }: { file: ImportedFile; rejections: RejectedRow[] }) {
  const { name, status, error, stored, duplicates, rejected, warnings } = file;
  return (
    <Notice tone={toneOf(file)}>
      <ul className="lines">
        <li>
          <b>
            {status === 'refused'
              ? `${name} was refused, and nothing of it is stored.`
              : `${name}: ${counted(stored, 'row')} stored, ${count(duplicates)} already known, ${count(rejected)} rejected.`}
          </b>
        </li>
        {error && <li>{error}</li>}
        {warnings.map((warning, place) => (
          <li key={place}>Warning: {warning}</li>
        ))}
        {rejections.length > 0 && (
          <li>
            {rejections.length < rejected
              ? `The first ${rejections.length} of ${count(rejected)} rejected rows:`
              : 'Rejected rows:'}
            {rejections.map(({ line, reason }, place) => (
              <small key={place}>{`Line ${line}: ${reason}`}</small>
            ))}
          </li>
        )}
      </ul>
    </Notice>
  );
}

/** Shows only what the upload's own answer holds, since a key that may upload need not be one that may read. */
export function UploadOutcome({ files, ignored, rejections = [] }: ImportResult) {
  return (
    <div className="form">
      {files.map((file, place) => (
        <FileOutcome
          key={place}
          file={file}
          rejections={rejections.filter(({ importId }) => importId === file.id)}
        />
      ))}
      {ignored.length > 0 && (
        <Notice tone={files.length > 0 ? 'info' : 'warn'}>
          Left out, since they hold no data: {ignored.join(', ')}
        </Notice>
      )}
    </div>
  );
}

import { useRef, useState } from 'react';
import { refreshAll } from '../../api/client';
import type { ImportResult } from '../../api/generated/schema';
import { upload, type UploadOptions } from '../../api/upload';
import { count, counted, wholePercent } from '../../text/format';
import { Field, Select } from '../../ui/field';
import { Form, type FormValues } from '../../ui/form';
import { Notes } from '../../ui/notice';
import { useSingleMutation } from '../../ui/single-mutation';

function Options() {
  return (
    <details>
      <summary>How to read the files</summary>
      <div className="fields">
        <Select
          label="Dates such as 01/02/2024"
          name="dateOrder"
          options={[
            ['', 'Work it out'],
            ['mdy', 'Month first'],
            ['dmy', 'Day first'],
          ]}
        />
        <Field
          label="Date of raw reports"
          name="reportsUntil"
          placeholder="YYYY-MM"
          hint="The month of the latest METAR or TAF."
        />
        <Field
          label="Most bad rows (%)"
          name="maxRejectedPercent"
          type="number"
          min={0}
          max={100}
          hint="A file with more is refused whole."
        />
      </div>
    </details>
  );
}

function Outcome({ files, ignored }: ImportResult) {
  const lines = files.map(
    ({ name, stored, duplicates, rejected }) =>
      `${name}: ${counted(stored, 'row')} stored, ${count(duplicates)} already known, ${count(rejected)} rejected.`,
  );
  if (ignored.length > 0) lines.push(`Left out, since they hold no data: ${ignored.join(', ')}`);
  return <Notes tone={files.some(({ rejected }) => rejected > 0) ? 'warn' : 'good'} notes={lines} />;
}

export function Upload() {
  const picker = useRef<HTMLInputElement>(null);
  const [sentFraction, setSentFraction] = useState(0);
  const sending = useSingleMutation({
    mutationFn(values: FormValues) {
      setSentFraction(0);
      const options = {
        dateOrder: values.text('dateOrder') as UploadOptions['dateOrder'],
        reportsUntil: values.text('reportsUntil'),
        maxRejectedPercent: values.number('maxRejectedPercent'),
      };
      return upload([...picker.current!.files!], options, setSentFraction);
    },
    onSuccess() {
      if (picker.current) picker.current.value = '';
    },
    // Some files may be stored even when one is refused.
    onSettled: () => void refreshAll(),
  });

  return (
    <Form onSubmit={sending.mutate} error={sending.error}>
      <Field
        ref={picker}
        label="Files"
        name="file"
        type="file"
        multiple
        required
        hint="Choose files or drop them here. Sending one twice does no harm."
      />
      <Options />
      <div className="actions">
        <button className="primary" aria-busy={sending.isPending}>
          Upload
        </button>
      </div>
      {sending.isPending && (
        <div>
          <progress aria-label="Upload" value={sentFraction} />
          <small>
            {sentFraction < 1
              ? `Sending: ${wholePercent(sentFraction)}`
              : 'Sent. Reading and storing the rows…'}
          </small>
        </div>
      )}
      <div role="status">{sending.data && <Outcome {...sending.data} />}</div>
    </Form>
  );
}

import { useRef, useState } from 'react';
import { refreshAll } from '../../api/client';
import { UnreadableFileError, upload, type UploadOptions } from '../../api/upload';
import { wholePercent } from '../../text/format';
import { Field, Select } from '../../ui/field';
import { FoldedFields } from '../../ui/folded-fields';
import { Form, type FormValues } from '../../ui/form';
import { useSingleMutation } from '../../ui/single-mutation';
import { UploadOutcome } from './upload-outcome';

function Options() {
  const [given, setGiven] = useState<Record<string, boolean>>({});
  const watched = (name: keyof UploadOptions) => ({
    name,
    onChange: ({ target }: { target: { value: string } }) =>
      setGiven({ ...given, [name]: target.value.trim() !== '' }),
  });
  return (
    <FoldedFields
      summary="How to read the files"
      inUse={[
        !!given.dateOrder && 'Date order set',
        !!given.reportsUntil && 'Date of raw reports set',
        !!given.maxRejectedPercent && 'Limit of bad rows set',
      ]}
    >
      <div className="fields">
        <Select
          label="Dates such as 01/02/2024"
          {...watched('dateOrder')}
          hint="Messages call this dateOrder."
          options={[
            ['', 'Work it out'],
            ['mdy', 'Month first'],
            ['dmy', 'Day first'],
          ]}
        />
        <Field
          label="Date of raw reports"
          {...watched('reportsUntil')}
          placeholder="YYYY-MM"
          hint="The month of the latest METAR or TAF. Messages call this reportsUntil."
        />
        <Field
          label="Most bad rows (%)"
          {...watched('maxRejectedPercent')}
          type="number"
          min={0}
          max={100}
          hint="A file with more is refused whole."
        />
      </div>
    </FoldedFields>
  );
}

export function Upload() {
  const picker = useRef<HTMLInputElement>(null);
  const [sentFraction, setSentFraction] = useState(0);
  function forgetFiles() {
    if (picker.current) picker.current.value = '';
  }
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
    // Refused files stay chosen, to be sent again with other options.
    onSuccess: ({ files }) => files.every(({ status }) => status === 'imported') && forgetFiles(),
    onError: (error) => error instanceof UnreadableFileError && forgetFiles(),
    // Files may be stored even when the answer is lost.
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
      <div role="status">{sending.data && <UploadOutcome {...sending.data} />}</div>
    </Form>
  );
}

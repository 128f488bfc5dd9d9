import { Field, TextArea } from '../../ui/field';
import { FoldedFields } from '../../ui/folded-fields';
import { Form } from '../../ui/form';
import { AirportField } from './airport-field';
import { type Draft, EXAMPLE } from './request';

interface FlightFormProps {
  draft: Draft;
  onChange: (draft: Draft) => void;
  onSubmit: () => void;
  isBusy: boolean;
  error: unknown;
}

export function FlightForm({ draft, onChange, onSubmit, isBusy, error }: FlightFormProps) {
  const set = (name: keyof Draft) => (value: string) => onChange({ ...draft, [name]: value });
  const bound = (name: keyof Draft) => ({
    name,
    value: draft[name],
    onChange: ({ target }: { target: { value: string } }) => set(name)(target.value),
  });
  const isGiven = (name: keyof Draft) => draft[name].trim() !== '';
  const asOfHint = draft.asOf ? (
    <>
      Later news is not used.{' '}
      <button type="button" className="link" onClick={() => set('asOf')('')}>
        Use all that is known now
      </button>
    </>
  ) : (
    'Empty means now.'
  );

  return (
    <Form className="panel" onSubmit={onSubmit} error={error}>
      <div className="fields">
        <Field label="Airline" required {...bound('carrier')} />
        <Field label="Flight number" {...bound('flightNumber')} />
      </div>
      <div className="fields">
        <AirportField label="From" name="origin" value={draft.origin} onChange={set('origin')} />
        <AirportField label="To" name="destination" value={draft.destination} onChange={set('destination')} />
      </div>
      <Field
        label="Scheduled departure, local time"
        type="datetime-local"
        required
        {...bound('scheduledDeparture')}
      />
      <Field
        label="Scheduled duration in minutes"
        type="number"
        min={1}
        hint="Empty means the route's usual duration."
        {...bound('scheduledDurationMinutes')}
      />
      <Field label="As known at, local time" type="datetime-local" hint={asOfHint} {...bound('asOf')} />
      <FoldedFields
        summary="Aircraft, model and what-if weather"
        inUse={[
          isGiven('tailNumber') && 'Tail number set',
          isGiven('model') && 'Model set',
          (isGiven('weather.origin') || isGiven('weather.destination')) && 'What-if weather set',
        ]}
      >
        <div className="form">
          <div className="fields">
            <Field label="Tail number" {...bound('tailNumber')} />
            <Field label="Model" placeholder="default" hint="A name, or name@version" {...bound('model')} />
          </div>
          <TextArea
            label="Weather at the origin"
            hint="Raw METAR or TAF text, for this request only."
            placeholder="KEWR 052020Z 04025G40KT 1/4SM +SN VV003 M03/M04 A2950"
            {...bound('weather.origin')}
          />
          <TextArea label="Weather at the destination" {...bound('weather.destination')} />
        </div>
      </FoldedFields>
      <div className="actions">
        <button className="primary" aria-busy={isBusy}>
          Predict
        </button>
        <button type="button" onClick={() => onChange(EXAMPLE)}>
          Fill in the example
        </button>
      </div>
    </Form>
  );
}

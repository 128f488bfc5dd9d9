import { Field, Select, TextArea } from '../../ui/field';
import { FoldedFields } from '../../ui/folded-fields';
import { Form } from '../../ui/form';
import { AirportField } from './airport-field';
import { DESCRIBED_EXAMPLE, type Draft, EXAMPLE, WAYS } from './request';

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
  const isByNumber = draft.way === 'number';
  const airports = (
    <div className="fields">
      <AirportField
        label="From"
        name="origin"
        required={!isByNumber}
        value={draft.origin}
        onChange={set('origin')}
      />
      <AirportField
        label="To"
        name="destination"
        required={!isByNumber}
        value={draft.destination}
        onChange={set('destination')}
      />
    </div>
  );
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
      <Select label="How to ask" options={[...WAYS]} {...bound('way')} />
      <div className="fields">
        <Field label="Airline" required {...bound('carrier')} />
        <Field label="Flight number" required={isByNumber} {...bound('flightNumber')} />
      </div>
      {isByNumber ? (
        <>
          <Field
            label="Date"
            type="date"
            required
            hint="The local day of departure, as first published."
            {...bound('date')}
          />
          <FoldedFields
            summary="Which leg, if there are several"
            inUse={[(isGiven('origin') || isGiven('destination') || isGiven('id')) && 'Leg set']}
          >
            <div className="form">
              {airports}
              <Field label="Flight id" {...bound('id')} />
            </div>
          </FoldedFields>
        </>
      ) : (
        <>
          {airports}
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
        </>
      )}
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
            placeholder="KEWR 051451Z 04025G40KT 1/4SM +SN VV003 M03/M04 A2950"
            {...bound('weather.origin')}
          />
          <TextArea label="Weather at the destination" {...bound('weather.destination')} />
        </div>
      </FoldedFields>
      <div className="actions">
        <button className="primary" aria-busy={isBusy}>
          Predict
        </button>
        <button type="button" onClick={() => onChange(isByNumber ? EXAMPLE : DESCRIBED_EXAMPLE)}>
          Fill in the example
        </button>
      </div>
    </Form>
  );
}

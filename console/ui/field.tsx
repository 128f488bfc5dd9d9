import { type ComponentProps, type ReactNode, useId } from 'react';
import { useFieldProblem } from './form';

interface Labelling {
  label: string;
  name: string;
  hint?: ReactNode;
}

interface ControlProps {
  id: string;
  name: string;
  'aria-describedby'?: string;
  'aria-invalid'?: true;
}

interface LabelledProps extends Labelling {
  children: (control: ControlProps) => ReactNode;
}

/** Ties a control to its label, its hint, and any fault that the service found with it. */
function Labelled({ label, name, hint, children }: LabelledProps) {
  const id = useId();
  const problem = useFieldProblem(name);
  const note = problem ?? hint;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({
        id,
        name,
        'aria-describedby': note ? `${id}-note` : undefined,
        'aria-invalid': problem ? true : undefined,
      })}
      {note && (
        <small id={`${id}-note`} className={problem && 'problem'}>
          {note}
        </small>
      )}
    </div>
  );
}

export function Field({ label, name, hint, ...input }: Labelling & ComponentProps<'input'>) {
  return <Labelled {...{ label, name, hint }}>{(control) => <input {...input} {...control} />}</Labelled>;
}

export function TextArea({ label, name, hint, ...area }: Labelling & ComponentProps<'textarea'>) {
  return (
    <Labelled {...{ label, name, hint }}>
      {(control) => <textarea spellCheck={false} {...area} {...control} />}
    </Labelled>
  );
}

interface SelectProps extends Labelling, Omit<ComponentProps<'select'>, 'name'> {
  options: (readonly [value: string | number, text: string])[];
}

export function Select({ label, name, hint, options, ...select }: SelectProps) {
  return (
    <Labelled {...{ label, name, hint }}>
      {(control) => (
        <select {...select} {...control}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

export function Checkbox({ label, ...input }: { label: string } & ComponentProps<'input'>) {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      {label}
    </label>
  );
}

import { createContext, type ReactNode, use, useEffect, useRef } from 'react';
import { ApiError, messageOf } from '../api/error';
import { Notice } from './notice';

/** A form's values by name. An empty field is undefined, so that the service's default applies. */
export class FormValues {
  constructor(private readonly data: FormData) {}

  text(name: string): string | undefined {
    const value = this.data.get(name);
    return (typeof value === 'string' && value.trim()) || undefined;
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : Number(text);
  }

  isChecked(name: string): boolean {
    return this.data.has(name);
  }
}

const FormError = createContext<unknown>(null);

/** What the service said of this field when the form was last sent. */
export function useFieldProblem(name: string): string | undefined {
  const error = use(FormError);
  return error instanceof ApiError ? error.fields.find(({ field }) => field === name)?.message : undefined;
}

interface FormProps {
  onSubmit: (values: FormValues) => void;
  error?: unknown;
  className?: string;
  children: ReactNode;
}

export function Form({ onSubmit, error, className = 'form', children }: FormProps) {
  const form = useRef<HTMLFormElement>(null);
  // In a long form the message is far from the button that was just pressed.
  useEffect(() => {
    if (error) form.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }, [error]);
  return (
    <form
      ref={form}
      className={className}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(new FormValues(new FormData(event.currentTarget)));
      }}
    >
      {error != null && <Notice tone="bad">{messageOf(error)}</Notice>}
      <FormError value={error}>{children}</FormError>
    </form>
  );
}

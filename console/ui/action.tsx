import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { refreshAll } from '../api/client';
import { messageOf } from '../api/error';
import { type Scope, useMay } from '../app/session';
import { announce } from './announcements';
import { type ButtonProps, DialogButton } from './dialog';
import { Form, type FormValues } from './form';
import { Forbidden } from './notice';

/** Does the change and says how it went. */
type Perform<Input> = (input: Input) => Promise<string>;

function useAction<Input>(perform: Perform<Input>) {
  return useMutation({
    mutationFn: perform,
    onSuccess(message) {
      announce(message);
      void refreshAll();
    },
  });
}

/** A button for what is harmless enough to need no confirmation. */
export function QuickAction(props: ButtonProps & { needs: Scope; perform: Perform<void> }) {
  const { label, subject, look, needs, perform } = props;
  const action = useAction(perform);
  const allowed = useMay(needs);
  function act() {
    if (!allowed) announce(`Your key lacks the ${needs} scope, which this needs.`);
    else if (!action.isPending) action.mutate(undefined, { onError: (error) => announce(messageOf(error)) });
  }
  return (
    <button
      className={look}
      aria-label={subject && `${label} ${subject}`}
      aria-busy={action.isPending}
      onClick={act}
    >
      {label}
    </button>
  );
}

interface ActionProps extends ButtonProps {
  title: string;
  confirm?: string;
  needs?: Scope;
  perform: Perform<FormValues>;
  /** What will happen, and any fields. */
  children: ReactNode;
}

function Confirmation({ close, ...props }: ActionProps & { close: () => void }) {
  const { label, confirm = label, look, needs = 'admin', perform, children } = props;
  const action = useAction(perform);
  const allowed = useMay(needs);
  return (
    <Form
      error={action.error}
      onSubmit={(values) => action.isPending || action.mutate(values, { onSuccess: close })}
    >
      {allowed ? children : <Forbidden scope={needs} />}
      <div className="actions">
        <button type="button" onClick={close}>
          Close
        </button>
        {allowed && (
          <button className={look ?? 'primary'} aria-busy={action.isPending}>
            {confirm}
          </button>
        )}
      </div>
    </Form>
  );
}

/** A button that asks first, in a dialog. */
export function Action(props: ActionProps) {
  return <DialogButton {...props}>{(close) => <Confirmation {...props} close={close} />}</DialogButton>;
}

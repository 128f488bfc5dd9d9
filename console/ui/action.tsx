import { type MouseEvent, type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import { refreshAll } from '../api/client';
import { messageOf } from '../api/error';
import { type Scope, useMay } from '../app/session';
import { announce } from './announcements';
import { type ButtonProps, DialogButton } from './dialog';
import { Form, type FormValues } from './form';
import { Forbidden } from './notice';
import { isRepeatedClick, useSingleMutation } from './single-mutation';

/** Does the change and says how it went. */
type Perform<Input> = (input: Input) => Promise<string>;

function useAction<Input>(perform: Perform<Input>) {
  return useSingleMutation({
    mutationFn: perform,
    onSuccess: (message) => announce(message),
    // A refusal often means that the page is out of date, and a change whose answer was lost may have been made.
    onSettled: () => void refreshAll(),
  });
}

/** A button for what is harmless enough to need no confirmation. */
export function QuickAction(props: ButtonProps & { needs: Scope; perform: Perform<void> }) {
  const { label, subject, look, needs, perform } = props;
  const action = useAction(perform);
  const allowed = useMay(needs);
  function act(click: MouseEvent) {
    if (isRepeatedClick(click)) return;
    if (!allowed) announce(`Your key lacks the ${needs} scope, which this needs.`);
    else action.mutate(undefined, { onError: (error) => announce(messageOf(error)) });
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

/** A refresh removes a dialog along with its subject, such as a deleted schedule. Its error is then announced. */
function useLastingError(error: unknown) {
  const inside = useRef<HTMLDivElement>(null);
  const latest = useRef(error);
  useLayoutEffect(() => void (latest.current = error));
  useLayoutEffect(() => {
    const dialog = inside.current?.closest('dialog');
    return () => {
      if (latest.current && dialog?.open) announce(messageOf(latest.current));
    };
  }, []);
  return inside;
}

/** Keeps its text and its deed from when it opened, so that a refresh cannot change what is being confirmed. */
function Confirmation({ close, ...props }: ActionProps & { close: () => void }) {
  const [{ label, confirm = label, look, needs = 'admin', perform, children }] = useState(props);
  const action = useAction(perform);
  const allowed = useMay(needs);
  const buttons = useLastingError(action.error);
  return (
    <Form error={action.error} onSubmit={(values) => action.mutate(values, { onSuccess: close })}>
      {allowed ? children : <Forbidden scope={needs} />}
      <div className="actions" ref={buttons}>
        <button type="button" onClick={close}>
          Close
        </button>
        {allowed && (
          <button
            className={look ?? 'primary'}
            aria-busy={action.isPending}
            onClick={(click) => isRepeatedClick(click) && click.preventDefault()}
          >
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

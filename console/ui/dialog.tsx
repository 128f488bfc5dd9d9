import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { createPortal } from 'react-dom';

export interface ButtonProps {
  label: string;
  /** Tells apart the buttons of a list for those who cannot see the row: "Promote" + "version 3". */
  subject?: string;
  look?: 'primary' | 'danger' | 'link';
}

interface DialogProps {
  title: string;
  isWide?: boolean;
  children: (close: () => void) => ReactNode;
}

/** The browser's own modal dialog keeps the focus inside, closes on Escape and gives the focus back. */
function Dialog({ isWide, children, onClose, ...props }: DialogProps & { onClose: () => void }) {
  // A question stays as it was asked while the page behind it refreshes.
  const [title] = useState(props.title);
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => dialog.current?.showModal(), []);
  return createPortal(
    <dialog ref={dialog} className={isWide ? 'wide' : undefined} aria-labelledby={titleId} onClose={onClose}>
      <h2 id={titleId}>{title}</h2>
      {children(() => dialog.current?.close())}
    </dialog>,
    document.body,
  );
}

export function DialogButton({ label, subject, look, ...dialog }: ButtonProps & DialogProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        className={look}
        aria-label={subject && `${label} ${subject}`}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        {label}
      </button>
      {isOpen && <Dialog {...dialog} onClose={() => setOpen(false)} />}
    </>
  );
}

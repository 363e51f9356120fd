import { useEffect, useEffectEvent, useRef } from 'react';
import { IconButton } from './icon.tsx';

export interface ToastMessage {
  readonly text: string;
  /** A failure or an offer to undo stays until it is dismissed. Any other message goes by itself. */
  readonly isFailure?: boolean;
  undo?(): void;
}

const shownMilliseconds = 4000;

/** One short message at the foot of the page. */
export function Toast({ message, onClose }: { message?: ToastMessage; onClose(): void }) {
  const undo = useRef<HTMLButtonElement>(null);
  const close = useEffectEvent(onClose);

  useEffect(() => {
    if (!message || message.isFailure || message.undo) return undefined;
    const timer = setTimeout(close, shownMilliseconds);
    return () => clearTimeout(timer);
  }, [message]);

  // The button that made an edit worth undoing has usually gone with it, so the focus needs a new place.
  useEffect(() => {
    if (message?.undo) undo.current?.focus();
  }, [message]);

  return (
    <div aria-live="polite">
      {message && (
        <div className={message.isFailure ? 'toast failure' : 'toast'}>
          <span>{message.text}</span>
          {message.undo && (
            <button ref={undo} type="button" className="link" onClick={message.undo}>
              Undo
            </button>
          )}
          <IconButton icon="close" label="Dismiss message" onClick={onClose} />
        </div>
      )}
    </div>
  );
}

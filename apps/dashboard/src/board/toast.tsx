import { IconButton } from '@caraway/app-shared/icon.tsx';
import { useEffect, useEffectEvent, useRef } from 'react';

export interface ToastMessage {
  readonly text: string;
  /** It goes by itself. A failure or an offer to undo stays until it is dismissed. */
  readonly isBrief?: boolean;
  undo?(): void;
}

/** Says what the last edit did. */
export function Toast({ message, onClose }: { message?: ToastMessage; onClose(): void }) {
  const undo = useRef<HTMLButtonElement>(null);
  const close = useEffectEvent(onClose);

  useEffect(() => {
    if (!message?.isBrief) return undefined;
    const timer = setTimeout(close, 4000);
    return () => clearTimeout(timer);
  }, [message]);

  // The button that made an edit worth undoing has usually gone with it, so the focus needs a new place.
  useEffect(() => {
    if (message?.undo) undo.current?.focus();
  }, [message]);

  return (
    <div aria-live="polite">
      {message && (
        <div className="toast">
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

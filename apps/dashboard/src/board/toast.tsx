import { IconButton } from '@caraway/app-shared/icon.tsx';
import { useEffect, useRef } from 'react';

export interface ToastMessage {
  readonly text: string;
  undo?(): void;
}

/** Says what the last edit did. */
export function Toast({ message, onClose }: { message?: ToastMessage; onClose(): void }) {
  const undo = useRef<HTMLButtonElement>(null);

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
